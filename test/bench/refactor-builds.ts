/** What the makefiles of the swept projects link, and how the programs among that are tried. */

export interface Build {
  /** Each program or library, and a pattern for its sources. A name that ends in `.so` is a shared library. */
  readonly targets: Readonly<Record<string, RegExp>>;
  /** A version script that must name every function which the library makes visible. */
  readonly versionScript?: string;
  /** The command that makes C from each grammar. */
  readonly generators?: Readonly<Record<string, string>>;
  /** A shell script for an empty folder, with the project's root in `$ROOT`. What it prints must not change. */
  readonly exercise?: string;
}

const BOARD = String.raw`/dts-v1/;
/memreserve/ 0x1000 0x2000;
/ {
  #address-cells = <1>; #size-cells = <1>;
  model = "sweep", "board\n";
  aliases { serial0 = &uart; };
  gic: interrupt-controller@100 { reg = <0x100 0x10>; interrupt-controller; #interrupt-cells = <2>; };
  uart: serial@200 {
    reg = <0x200 (4 * 8)>; interrupt-parent = <&gic>; interrupts = <1 2 3>;
    mac = start: [00 11 22] end:; wide = /bits/ 64 <5>; narrow = /bits/ 8 <'a' 2>; doomed;
  };
  nameless { reg = <1>; };
  /omit-if-no-ref/ spare: spare { };
  gone { };
};
&uart { status = "okay"; /delete-property/ doomed; };
/ { /delete-node/ gone; };`;

const OVERLAY = '/dts-v1/; /plugin/; &uart { baud = <9600>; own: child { peer = <&gic &own>; }; };';

export const BUILDS = {
  libbpf: { targets: { 'libbpf.so': /./ }, versionScript: 'libbpf.map' },
  libctf: { targets: { 'libctf.so': /^ctf-/ } },
  dtc: {
    targets: {
      dtc: /^(?!fdt|libfdt|yamltree)/,
      fdtoverlay: /^(fdtoverlay|util|libfdt\/\w+)\.c$/,
    },
    generators: {
      'dtc-parser.y': 'bison -d -o dtc-parser.tab.c dtc-parser.y',
      'dtc-lexer.l': 'flex -o dtc-lexer.lex.c dtc-lexer.l',
    },
    exercise: `
      cat > board.dts <<'END'\n${BOARD}\nEND
      echo '${OVERLAY}' > extra.dts
      "$ROOT/dtc" -@ -o board.dtb board.dts
      "$ROOT/dtc" -@ -o extra.dtbo -O dtb extra.dts
      "$ROOT/fdtoverlay" -i board.dtb -o both.dtb extra.dtbo
      "$ROOT/dtc" -s -I dtb -O dts both.dtb
      "$ROOT/dtc" -T -T -O dts board.dts
      "$ROOT/dtc" -O asm board.dts
      cksum *.dtb*
      echo '/dts-v1/; / { a = <&missing>; b { }; b { }; };' | "$ROOT/dtc" -O dts || echo rejected`,
  },
  kconfig: {
    targets: {
      conf: /^(?![mng]conf|images|lxdialog)/,
      mconf: /^(?![ng]?conf\.|images)/,
      nconf: /^(?![mg]?conf\.|images|lxdialog)/,
    },
    generators: {
      'parser.y': 'bison -d -t -o parser.tab.c parser.y',
      'lexer.l': 'flex -o lexer.lex.c lexer.l',
    },
    exercise: `
      for input in $(find "$ROOT/tests" -name Kconfig | sort); do
        for mode in allyesconfig allmodconfig alldefconfig savedefconfig=.config oldaskconfig; do
          yes '' | srctree=$(dirname "$input") "$ROOT/conf" --$mode Kconfig && cat .config || echo rejected
        done
        rm -f .config
      done
      "$ROOT/conf" --allyesconfig "$ROOT/tests/choice/Kconfig"`,
  },
} satisfies Record<string, Build>;

export type SweptName = keyof typeof BUILDS;
