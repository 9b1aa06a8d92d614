// Bench runs tarc and whichever of its peers are installed on the same input,
// checks each round trip, and writes the results into docs/benchmarks.md.
//
//	go run ./bench [flags] [FOLDER...]
//	go run ./bench -sizes [flags] PATH...
//	go run ./bench -memory [flags] PATH
//
// The first form measures size, time and memory on folders: by default those
// that the page names, which it fetches. The second packs each file by itself and
// compares sizes. The third finds the memory that each level needs for a block.
// Each writes its own section of the page, and leaves the others alone.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
)

// A request is what the command line asks for.
type request struct {
	paths             []string
	sizes, memory     bool
	only, folders     *regexp.Regexp // nil if not given
	repeat            int
	data, cache, keep string
	tarc, page        string
}

func main() {
	var r request
	if dir, err := os.UserCacheDir(); err == nil {
		r.cache = filepath.Join(dir, "tarc-bench")
	}
	pattern := func(to **regexp.Regexp) func(string) error {
		return func(s string) (err error) {
			*to, err = regexp.Compile(s)
			return err
		}
	}
	flag.BoolVar(&r.sizes, "sizes", false, "compare only sizes, file by file")
	flag.BoolVar(&r.memory, "memory", false, "measure each level's memory on one block, filled from the files")
	flag.Func("only", "run the programs that match `regexp`, not the usual ones", pattern(&r.only))
	flag.Func("folders", "take only those of the page's folders that match `regexp`", pattern(&r.folders))
	flag.IntVar(&r.repeat, "repeat", 1, "time each command `n` times, and take the best")
	flag.StringVar(&r.data, "data", "", "look for the page's folders in `dir` before fetching them")
	flag.StringVar(&r.cache, "cache", r.cache, "fetch folders into `dir`")
	flag.StringVar(&r.keep, "keep", "", "add the folders' results to those in `file`, and write the page from all")
	flag.StringVar(&r.tarc, "tarc", "", "measure this `program`, not a build of the checkout")
	flag.StringVar(&r.page, "o", "", "the Markdown `file` to update (default docs/benchmarks.md)")
	flag.Usage = func() {
		note("usage: go run ./bench [flags] [FOLDER...]\n       go run ./bench -sizes [flags] PATH...\n       go run ./bench -memory [flags] PATH")
		flag.PrintDefaults()
	}
	flag.Parse()
	if r.paths = flag.Args(); r.repeat < 1 || r.sizes && r.memory || r.sizes && len(r.paths) == 0 || r.memory && len(r.paths) != 1 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := r.run(ctx, os.Stdout)
	stop()
	if err != nil {
		note("bench: %v", err)
		os.Exit(1)
	}
}

func note(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

func (r request) run(ctx context.Context, out io.Writer) (err error) {
	scratch, err := os.MkdirTemp("", "tarc-bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	if err := r.fillDefaults(ctx, scratch); err != nil {
		return err
	}
	name, measure := "sizes", r.measureSizes
	if r.memory {
		name, measure = "memory", r.measureMemory
	} else if !r.sizes {
		return r.runFolders(ctx, scratch, out)
	}
	inputs, err := findInputs(r.paths)
	if err != nil {
		return err
	}
	section, err := measure(ctx, scratch, inputs)
	if err != nil {
		return err
	}
	_, err = io.WriteString(out, section)
	return errors.Join(err, updatePage(r.page, name, section))
}

func matches(pattern *regexp.Regexp, name string) bool {
	return pattern == nil || pattern.MatchString(name)
}

// choose returns the settings to run.
func (r request) choose(all []setting) ([]setting, error) {
	chosen := installed(slices.DeleteFunc(slices.Clone(all), func(s setting) bool {
		return !matches(r.only, s.name()) || r.only == nil && !s.usual
	}))
	if len(chosen) == 0 {
		return nil, errors.New("no installed program matches -only")
	}
	return chosen, nil
}

// fillDefaults takes the page and the program from the checkout, unless they were named.
func (r *request) fillDefaults(ctx context.Context, scratch string) (err error) {
	const module = "github.com/tarc-project/tarc"
	if r.page == "" {
		root, err := output(ctx, "", nil, "go", "list", "-m", "-f", "{{.Dir}}", module)
		if err != nil {
			return fmt.Errorf("finding the checkout: %w", err)
		}
		r.page = filepath.Join(root, "docs", "benchmarks.md")
	}
	if _, err := os.Stat(filepath.Dir(r.page)); err != nil {
		return err
	}
	if r.tarc == "" {
		if _, err := output(ctx, "", nil, "go", "build", "-o", scratch, module+"/cmd/tarc"); err != nil {
			return fmt.Errorf("building tarc: %w", err)
		}
		r.tarc = filepath.Join(scratch, "tarc")
	}
	if r.tarc, err = exec.LookPath(r.tarc); err == nil {
		r.tarc, err = filepath.Abs(r.tarc)
	}
	return err
}
