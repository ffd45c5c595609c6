// The texts that --help prints.

const FILE = `<file> is a module that exports a container, or a config file. A module is
imported, so its top level runs, but no service is built.`;

export const HELP = {
  tenon: `Checks and draws the wiring of an application, without starting it.

Usage:
  tenon check <file>   Print every problem
  tenon graph <file>   Draw the services and what they need

Options:
  -h, --help           Show help, also for each command
  -v, --version        Show the version`,

  check: `Usage: tenon check <file> [options]

Prints every problem with the wiring. Where tenon cannot tell whether a service
gets what it needs, it prints a warning with the code UNSURE.

${FILE}

Options:
  --export <name>   Take this export, not the default one
  --strict          Count every warning as a problem
  --json            Print { "problems": [{ "code", "path", "message" }] },
                    and "warnings" of the same form if there are any

Exits with 0 if the wiring is sound, 1 if there are problems, 2 for a wrong call.`,

  graph: `Usage: tenon graph <file> [options]

Draws the services and what they need, with lifetimes, modules and problems.

${FILE}

Options:
  --export <name>   Take this export, not the default one
  --format <name>   tree (the default), mermaid, dot, json or html
  --focus <key>     Show only what this service needs, and what needs it

To explore it in a browser: tenon graph <file> --format html > graph.html

Exits with 0 if it could draw, 1 if the file did not load, 2 for a wrong call.`,
};
