// Splits a dotted path into a name and the steps after it, and follows them.

/** The longest of `Names` that `Text` is, or that it starts with before a dot. */
export type NameIn<Text, Names> = Text extends Names
  ? Text
  : Text extends `${infer Head}.${infer Rest}`
    ? Longest<Head, Rest, Names, never>
    : never;

type Longest<Head extends string, Rest, Names, Best> = Rest extends `${infer Next}.${infer Tail}`
  ? Longest<`${Head}.${Next}`, Tail, Names, Head extends Names ? Head : Best>
  : Head extends Names
    ? Head
    : Best;

/** The result of a lookup. The box tells "not found", which is `never`, from a service of type `never`. */
export interface FoundType<Value = unknown> {
  value: Value;
}

export type ValueIn<Result> = [Result] extends [never]
  ? unknown
  : Result extends FoundType
    ? Result['value']
    : never;

/** Follows what is left of `Text` after `Name` into `Service`. */
export type Follow<Service, Name, Text> = Text extends `${Name & string}.${infer Path}`
  ? Walk<Service, Path>
  : FoundType<Service>;

type Walk<Value, Path> = unknown extends Value
  ? FoundType
  : Path extends `${infer Step}.${infer Rest}`
    ? [Into<Value, Step>] extends [never]
      ? never
      : Walk<Into<Value, Step>['value'], Rest>
    : Into<Value, Path>;

type Into<Value, Step> = Value extends null | undefined
  ? never
  : Step extends keyof Value
    ? FoundType<Value[Step]>
    : Step extends `${infer Index extends number}`
      ? Index extends keyof Value
        ? FoundType<Value[Index]>
        : never
      : [keyof Value] extends [never]
        ? FoundType
        : never;
