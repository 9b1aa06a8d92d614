// Papers repeats the experiments of the papers behind tarc transform, and prints
// the tables of docs/methods.md as Markdown.
//
//	go run ./bench/papers -corpus DIR [-tarc PROGRAM] [TABLE...]
//
// The tables are gain, wrt, m190, core and wordlist; the default is all. DIR has
// the folders calgary, canterbury and large. It runs tarc, gzip, bzip2 and 7zz.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

// An experiment makes one table: a row of headings, and then the figures.
type experiment struct {
	name, title string
	run         func(*lab) ([][]string, error)
}

var experiments = []experiment{
	{"gain", "Mean bits per character of six English texts, and the gain on no transform", gainTable},
	{"wrt", "WRT: bits per character", wrtTable},
	{"m190", "M190: bits per character", m190Table},
	{"core", "Capital conversion and the orderings: change in size, ours (published)", coreTable},
	{"wordlist", "Ways to hold the English word list", wordListTable},
}

func main() {
	l := newLab()
	flag.StringVar(&l.corpus, "corpus", os.Getenv("TARC_CORPUS"), "the `folder` of test texts")
	flag.StringVar(&l.tarc, "tarc", "tarc", "the `program` to measure")
	flag.Parse()
	if err := run(os.Stdout, l, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "papers:", err)
		os.Exit(1)
	}
}

func run(w io.Writer, l *lab, names []string) error {
	if l.corpus == "" {
		return errors.New("name the test texts with -corpus or TARC_CORPUS")
	}
	for _, name := range names {
		if !slices.ContainsFunc(experiments, func(e experiment) bool { return e.name == name }) {
			return fmt.Errorf("there is no table %q", name)
		}
	}
	for _, e := range experiments {
		if len(names) > 0 && !slices.Contains(names, e.name) {
			continue
		}
		rows, err := e.run(l)
		if err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
		if _, err := fmt.Fprintf(w, "## %s\n\n%s\n", e.title, markdown(rows)); err != nil {
			return err
		}
	}
	return nil
}

func markdown(rows [][]string) string {
	var s strings.Builder
	for i, row := range rows {
		s.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			s.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return s.String()
}

// change formats how much larger a figure is than its base.
func change(figure, base float64) string { return fmt.Sprintf("%+.1f%%", 100*(figure/base-1)) }
