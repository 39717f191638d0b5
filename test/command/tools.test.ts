// Parts of git, docker, curl, java and cp. Each line must parse as that tool's manual describes it.

import { describe, expect, test } from "vitest";
import { cli, split } from "../../mod.ts";
import { errorOf } from "../support/parsing.ts";

const many = { multiple: true };
const declare = (command, ...specs) => specs.reduce((one, spec) => one.option(spec), command);

function check(app, accepted, refused) {
  test.each(accepted)("%s", (line, path, args) => {
    const parsed = app.parse(split(line));
    expect(parsed.path.join(" ")).toBe(path);
    expect({ ...parsed.args, rest: parsed.rest }).toMatchObject(args);
  });
  test.each(refused)(
    "%s is refused",
    (line, code) => expect(errorOf(app, split(line))).toMatch(code),
  );
}

describe("git", () => {
  // `git -C <path>` and `git commit -C <commit>` are different options, so git's own are local.
  const local = { multiple: true, local: true };
  const git = cli("git").option("-C <path>", "", local).option("-c <name=value>", "", local)
    .option("-P, --no-pager", "", { local: true });
  declare(
    git.command("commit [pathspec...]"),
    "-a, --all",
    "--amend",
    "--no-edit",
    "-n, --no-verify",
  )
    .option("-m, --message <msg>", "", { multiple: true, conflicts: "file" }).option(
      "-F, --file <file>",
    )
    .option("-C, --reuse-message <commit>").option("-S, --gpg-sign [keyid]", "", { attached: true })
    .option("--no-gpg-sign");
  declare(
    git.command("log [revisions...]", "", { restAfterDashes: true }),
    "--oneline",
    "--graph",
    "-p, --patch",
    "-n, --max-count <n:int>",
  )
    .option("--author <pattern>", "", many)
    .option("--decorate [style]", "", { attached: true, choices: ["short", "full", "auto", "no"] });
  declare(
    git.command("clone <repository> [directory]"),
    "--depth <n:int>",
    "-b, --branch <name>",
    "--bare",
  );
  declare(
    git.command("push [repository] [refspec...]"),
    "-u, --set-upstream",
    "-f, --force",
    "--tags",
  )
    .option("--force-with-lease [ref]", "", { attached: true });
  git.command("remote").option("-v, --verbose").action(() => {});
  git.command("remote add <name> <url>").option("-t <branch>", "", many).option("--tags").option(
    "--no-tags",
  );
  git.command("remote remove <name>", "", { alias: "rm" });
  git.command("stash push [pathspec...]", "", { default: true }).option("-m, --message <message>")
    .option("-u, --include-untracked");
  git.command("stash pop [stash]").option("--index");
  git.command("bisect run <cmd> [words...]", "", { passThrough: true });

  check(git, [
    ["-C a -C b -c user.name=X commit -am fix -m body", "commit", {
      C: ["a", "b"],
      c: ["user.name=X"],
      all: true,
      message: ["fix", "body"],
    }],
    ["-C repo commit -C HEAD --amend --no-edit", "commit", {
      C: ["repo"],
      reuseMessage: "HEAD",
      amend: true,
      edit: false,
    }],
    ["commit -S file.c", "commit", { gpgSign: true, pathspec: ["file.c"] }],
    ["commit -SABCD -n", "commit", { gpgSign: "ABCD", verify: false }],
    ["commit -S --no-gpg-sign -- -odd", "commit", { gpgSign: false, pathspec: ["-odd"] }],
    ["--no-pager log --decorate main -n3 -- src", "log", {
      pager: false,
      decorate: true,
      revisions: ["main"],
      maxCount: 3,
      rest: ["src"],
    }],
    ["log --decorate=full --author=a --author b v1..v2", "log", {
      decorate: "full",
      author: ["a", "b"],
      revisions: ["v1..v2"],
    }],
    ["clone --depth 1 -b dev url dir", "clone", {
      depth: 1,
      branch: "dev",
      repository: "url",
      directory: "dir",
    }],
    ["push --force-with-lease origin +main :old", "push", {
      forceWithLease: true,
      repository: "origin",
      refspec: ["+main", ":old"],
    }],
    ["remote -v", "remote", { verbose: true }],
    ["remote add -t a -t b --no-tags up url", "remote add", {
      t: ["a", "b"],
      tags: false,
      name: "up",
    }],
    ["remote rm up", "remote remove", { name: "up" }],
    ["stash", "stash push", { pathspec: [] }],
    ["stash -um wip", "stash push", { includeUntracked: true, message: "wip" }],
    ["stash pop --index stash@{1}", "stash pop", { index: true, stash: "stash@{1}" }],
    ["bisect run make -j4 --help", "bisect run", { cmd: "make", words: ["-j4", "--help"] }],
  ], [
    ["commit -m a -F b", "conflict"],
    ["log --no-pager", "unknown-option"],
    ["clone", "missing-argument"],
    ["comit", 'did you mean "commit"'],
  ]);
});

describe("docker", () => {
  const docker = cli("docker", { version: "1", versionFlags: "-v, --version", helpFlags: "--help" })
    .option("-H, --host <socket>", "", { local: true }).option("-c, --context <name>", "", {
      local: true,
    });
  for (const name of ["run", "container run"]) {
    const command = docker.command(`${name} <image> [command...]`, "", { passThrough: true });
    declare(
      command,
      "-i, --interactive",
      "-t, --tty",
      "-d, --detach",
      "--rm",
      "--name <name>",
      "-h, --hostname <name>",
    )
      .option("-e, --env <list>", "", many).option("-p, --publish <list>", "", many).option(
        "-v, --volume <list>",
        "",
        many,
      )
      .option("-c, --cpu-shares <n:int>").option("--cpus <n:number>").option(
        "--oom-score-adj <n:int>",
      )
      .option("--sig-proxy", "", { default: true })
      .option("--pull <when>", "", { choices: ["always", "missing", "never"], default: "missing" });
  }
  docker.command("build <path>").option("-t, --tag <name>", "", many).option(
    "--build-arg <list>",
    "",
    many,
  )
    .option("-f, --file <file>").option("--no-cache");
  docker.command("image ls [repository]", "", { alias: "list" }).option("-q, --quiet").option(
    "-f, --filter <filter>",
    "",
    many,
  );
  const compose = docker.command("compose").option("-f, --file <file>", "", {
    multiple: true,
    local: true,
  });
  compose.command("logs [services...]").option("-f, --follow");

  check(docker, [
    ["run -it --rm -e A=1 -eB=2 alpine sh -c 'ls -l'", "run", {
      interactive: true,
      tty: true,
      env: ["A=1", "B=2"],
      command: ["sh", "-c", "ls -l"],
    }],
    ["-c remote run -c 512 -h box -v /a:/b -p 80:80 nginx", "run", {
      context: "remote",
      cpuShares: 512,
      hostname: "box",
      volume: ["/a:/b"],
    }],
    ["container run --sig-proxy=false --cpus .5 --oom-score-adj -500 a", "container run", {
      sigProxy: false,
      cpus: 0.5,
      oomScoreAdj: -500,
      pull: "missing",
    }],
    ["run node --version", "run", { command: ["--version"] }],
    ["build -t a -t b --build-arg V=1 --no-cache -f - .", "build", {
      tag: ["a", "b"],
      cache: false,
      file: "-",
      path: ".",
    }],
    ["image list -qf dangling=true", "image ls", { quiet: true, filter: ["dangling=true"] }],
    ["compose -f a.yml -f b.yml logs -f web", "compose logs", {
      file: ["a.yml", "b.yml"],
      follow: true,
      services: ["web"],
    }],
  ], [["-v", "version: 1"], ["run", "missing-argument"], ["run --pull often a", "invalid-value"], [
    "image",
    "missing-command",
  ]]);
});

describe("curl", () => {
  const curl = declare(
    cli("curl [urls...]"),
    ...[
      "-s, --silent",
      "-S, --show-error",
      "-L, --location",
      "-f, --fail",
      "-k, --insecure",
      "-#, --progress-bar",
    ],
    ...[
      "-0, --http1.0",
      "--http1.1",
      "-4, --ipv4",
      "-N, --no-buffer",
      "--noproxy <hosts>",
      "-X, --request <method>",
    ],
    ...[
      "-u, --user <user:password>",
      "-x, --proxy <[protocol://]host[:port]>",
      "-m, --max-time <seconds:number>",
    ],
    ...["-C, --continue-at <offset>", "-r, --range <range>", "-w, --write-out <format>"],
  ).option("-H, --header <header/@file>", "", many).option("-o, --output <file>", "", many)
    .option("-d, --data <data>", "", {
      reduce: (all, part) => all === undefined ? part : `${all}&${part}`,
    });

  check(curl, [
    ["-fsSLo out url", "", {
      fail: true,
      silent: true,
      showError: true,
      location: true,
      output: ["out"],
      urls: ["url"],
    }],
    ["-XPOST -H 'A: 1' -H 'B;' -d a=1 -d b=2 url", "", {
      request: "POST",
      header: ["A: 1", "B;"],
      data: "a=1&b=2",
    }],
    ["-4#0N --http1.1 url", "", {
      ipv4: true,
      progressBar: true,
      "http1.0": true,
      "http1.1": true,
      buffer: false,
    }],
    ["-r -500 -C - -m 2.5 url", "", { range: "-500", continueAt: "-", maxTime: 2.5 }],
    ["-L --no-location --noproxy '*' -x '' url", "", { location: false, noproxy: "*", proxy: "" }],
    ["a -o 1 b -o 2 -u me:pw -w '%{http_code}'", "", {
      urls: ["a", "b"],
      output: ["1", "2"],
      user: "me:pw",
    }],
  ], [["url -H", "missing-value"], ["-m soon url", "invalid-value"], [
    "--locaton url",
    'did you mean "--location"',
  ]]);
});

describe("java", () => {
  const java = cli("java [main] [words...]", { passThrough: true, helpFlags: "-help, --help" })
    .option("-cp, -classpath, --class-path <path>", "", { key: "classPath" })
    .option("-D <property>", "", many).option("-d, --describe-module <name>").option("-da")
    .option("-ea").option("-jar <file>");

  check(java, [
    ["-cp a:b -ea Main -cp x", "", { classPath: "a:b", ea: true, words: ["-cp", "x"] }],
    ["-classpath lib -Dmode=dev -Dcp Main", "", { classPath: "lib", D: ["mode=dev", "cp"] }],
    ["-da -d java.base", "", { da: true, describeModule: "java.base" }],
    ["-jar app.jar", "", { jar: "app.jar", main: undefined }],
  ], [["-help", "help: Usage"], ["-cp", "missing-value"], [
    "-clsspath a",
    'did you mean "-classpath"',
  ]]);
});

describe("cp", () => {
  const cp = cli("cp <sources...> <target>").option("-r, -R, --recursive")
    .option("--backup [control]", "", { attached: true, preset: "existing" })
    .option("-a, --archive", "", { implies: { recursive: true } })
    .option("-l, --link", "", { conflicts: "-s" }).option("-s, --symbolic-link");

  check(cp, [
    ["a b -R dir", "", { sources: ["a", "b"], target: "dir", recursive: true }],
    ["--backup a b", "", { sources: ["a"], target: "b", backup: "existing" }],
    ["-a --backup=t -- -a b", "", { sources: ["-a"], recursive: true, backup: "t" }],
  ], [["a", "missing-argument"], ["-ls a b", "conflict"]]);
});
