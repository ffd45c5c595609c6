export default {
  info: (line) => console.log(line),
};
