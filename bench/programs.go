package main

import (
	"cmp"
	"context"
	"debug/buildinfo"
	"fmt"
	"go/build"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A setting is one way to run one program. In its arguments IN is the file,
// PACKED the archive and OUT the restored file. A command that does not name its
// result writes it to standard output.
type setting struct {
	family, flags string // what the tables call it
	program       string
	pack, unpack  string
	usual         bool // it is run unless -only makes the choice
	level         int  // its place on tarc's ladder, or 0
	parallel      bool // it runs on every processor, so the plot and the losses leave it out
}

func (s setting) name() string { return s.family + " " + s.flags }
func (s setting) isTarc() bool { return s.family == "tarc" }

// command returns the words to run, with the names of files put in.
func (s setting) command(arguments string, files map[string]string) []string {
	words := []string{s.program}
	for arg := range strings.FieldsSeq(arguments) {
		words = append(words, cmp.Or(files[arg], arg))
	}
	return words
}

// levels returns tarc's ladder on one thread, with the given arguments to unpack.
func levels(tarc, unpack string, usual ...int) (all []setting) {
	for level := 1; level <= 9; level++ {
		flag := fmt.Sprint(-level)
		all = append(all, setting{
			family: "tarc", flags: flag, program: tarc, level: level, usual: slices.Contains(usual, level),
			pack: "a -q -j 1 --no-verify " + flag + " - IN", unpack: unpack,
		})
	}
	return all
}

// folderSettings lists what can be timed on folders. A peer packs the output of
// tar, and what any of them unpacks is discarded.
func folderSettings(tarc string) []setting {
	afterTar := func(program, flags, more string) setting {
		return setting{
			family: program, flags: flags, program: program, usual: true,
			pack: flags + " " + more + " -c", unpack: "-d -c PACKED",
		}
	}
	xz := afterTar("xz", "-9", "-T1")
	xz.unpack = "-T1 " + xz.unpack // later releases take all processors
	return append(levels(tarc, "t -q -j 1 PACKED", 1, 3, 4, 5, 6),
		setting{
			family: "tarc", flags: "with no flags", program: tarc, usual: true, parallel: true,
			pack: "a -q - IN", unpack: "t -q PACKED",
		},
		afterTar("zstd", "-3", "--single-thread"), xz, afterTar("bzip3", "-b 64", "-e"),
	)
}

// toStandardOutput is how tarc restores a single file.
const toStandardOutput = "x -q -j 1 -O PACKED"

// fileSettings lists what can pack single files. Each peer gets one thread, and a
// window or block at least as large as tarc's where it has a flag for that.
func fileSettings(tarc string) []setting {
	filter := func(program, flags, more string, usual bool) setting {
		return setting{
			family: program, flags: flags, program: program, usual: usual,
			pack: flags + " " + more + " -c IN", unpack: "-d -c PACKED",
		}
	}
	kanzi := func(level string, usual bool) setting {
		return setting{
			family: "kanzi", flags: "-" + level, program: findKanzi(), usual: usual,
			pack: "-c -v 0 -j 1 -b 32m -l " + level + " -i IN -o PACKED", unpack: "-d -v 0 -j 1 -i PACKED -o OUT",
		}
	}
	return append(levels(tarc, toStandardOutput, 1, 3, 5, 9),
		setting{
			family: "tarc", flags: "-9 --lang auto", program: tarc,
			pack: "a -q -j 1 --no-verify -9 --lang auto - IN", unpack: toStandardOutput,
		},
		filter("gzip", "-6", "-n", false),
		filter("zstd", "-3", "--single-thread", true),
		filter("zstd", "-19", "--single-thread", false),
		filter("xz", "-9e", "-T1", true),
		setting{family: "brotli", flags: "-11", program: "brotli", pack: "-q 11 -w 24 -c IN", unpack: "-d -c PACKED"},
		filter("bzip2", "-9", "", false),
		filter("bzip3", "-b 32", "-e", true),
		setting{
			family: "7-Zip", flags: "PPMd", program: "7zz", usual: true,
			pack: "a -t7z -mmt=1 -m0=PPMd:o=6:mem=256m PACKED IN", unpack: "x -so PACKED",
		},
		kanzi("7", false),
		kanzi("9", true),
		setting{family: "zpaq", flags: "-m5", program: "zpaq", pack: "a PACKED IN -m5 -t1", unpack: "x PACKED IN -to OUT -t1"},
	)
}

// findKanzi also looks for the name "app", which go install gives it.
func findKanzi() string {
	for _, name := range []string{"app", filepath.Join(build.Default.GOPATH, "bin", "app")} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		if info, err := buildinfo.ReadFile(path); err == nil && strings.Contains(info.Path, "/kanzi-go/") {
			return path
		}
	}
	return "kanzi"
}

// installed drops the settings whose program is missing, and says so.
func installed(all []setting) []setting {
	return slices.DeleteFunc(all, func(s setting) bool {
		_, err := exec.LookPath(s.program)
		if err != nil {
			note("%s is left out: %s is not installed", s.name(), s.program)
		}
		return err != nil
	})
}

var versionNumber = regexp.MustCompile(`\d+(\.\d+)+`)

// versions returns the version of each peer that tells it, by family.
func versions(ctx context.Context, chosen []setting) map[string]string {
	found := map[string]string{}
	for i, s := range chosen {
		if s.isTarc() || i > 0 && chosen[i-1].family == s.family {
			continue
		}
		for _, flag := range []string{"--version", "--help"} {
			// Some print their version and then fail, so the status says nothing.
			out, _ := exec.CommandContext(ctx, s.program, flag).CombinedOutput()
			if number := versionNumber.Find(out); number != nil {
				found[s.family] = string(number)
				break
			}
		}
	}
	return found
}
