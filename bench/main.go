// Bench runs tarc and whichever of its peers are installed on the same files,
// checks each round trip, and writes the results into docs/benchmarks.md.
//
//	go run ./bench [flags] PATH...
//
// A PATH is a file or a folder of files, and each file is packed by itself. The
// result is a table of size, time and memory, and a plot of size against speed.
// With -sizes it is a table of each file's size from the quicker programs.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A request is what the command line asks for.
type request struct {
	paths      []string
	sizes      bool
	only       *regexp.Regexp
	tarc, page string
}

// An input is a file to pack.
type input struct {
	path string
	size int64
}

func main() {
	r := request{only: regexp.MustCompile("")}
	flag.BoolVar(&r.sizes, "sizes", false, "compare only sizes, file by file")
	flag.TextVar(r.only, "only", r.only, "run only the settings that match `regexp`")
	flag.StringVar(&r.tarc, "tarc", "", "measure this `program`, not a build of the checkout")
	flag.StringVar(&r.page, "o", "", "the Markdown `file` to update (default docs/benchmarks.md)")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: go run ./bench [flags] PATH...")
		flag.PrintDefaults()
	}
	flag.Parse()
	if r.paths = flag.Args(); len(r.paths) == 0 {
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
	inputs, err := findInputs(r.paths)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "tarc-bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	if err := r.fillDefaults(ctx, scratch); err != nil {
		return err
	}
	chosen := installed(slices.DeleteFunc(settings(r.tarc), func(s setting) bool {
		return !r.only.MatchString(s.name()) || r.sizes && !s.quick
	}))
	if len(chosen) == 0 {
		return errors.New("no installed program matches -only")
	}
	results, err := measureAll(ctx, scratch, chosen, inputs, !r.sizes)
	if err != nil {
		return err
	}
	rep := report{inputs: inputs, results: results, versions: versions(ctx, chosen)}
	var name, section string
	if r.sizes {
		name, section = "sizes", rep.sizes()
	} else {
		plot := strings.TrimSuffix(r.page, filepath.Ext(r.page)) + ".svg"
		name, section = "speed", rep.speed(filepath.Base(plot))
		var svg []byte
		if svg, err = rep.plot(); err == nil {
			err = os.WriteFile(plot, svg, 0o666)
		}
	}
	_, printErr := io.WriteString(out, section)
	return errors.Join(err, printErr, updatePage(r.page, name, section))
}

// fillDefaults takes the page and the program from the checkout, unless they were named.
func (r *request) fillDefaults(ctx context.Context, scratch string) (err error) {
	const module = "github.com/tarc-project/tarc"
	goTool := func(args ...string) (string, error) {
		cmd := exec.CommandContext(ctx, "go", args...)
		cmd.Stderr = os.Stderr
		out, err := cmd.Output()
		return strings.TrimSpace(string(out)), err
	}
	if r.page == "" {
		root, err := goTool("list", "-m", "-f", "{{.Dir}}", module)
		if err != nil {
			return fmt.Errorf("finding the checkout: %w", err)
		}
		r.page = filepath.Join(root, "docs", "benchmarks.md")
	}
	if _, err := os.Stat(filepath.Dir(r.page)); err != nil {
		return err
	}
	if r.tarc == "" {
		if _, err := goTool("build", "-o", scratch, module+"/cmd/tarc"); err != nil {
			return fmt.Errorf("building tarc: %w", err)
		}
		r.tarc = filepath.Join(scratch, "tarc")
	}
	if r.tarc, err = exec.LookPath(r.tarc); err == nil {
		r.tarc, err = filepath.Abs(r.tarc)
	}
	return err
}

// findInputs lists the files in and below paths that have content. It follows
// links to files, so that a folder of links can stand for a choice of texts.
func findInputs(paths []string) (inputs []input, err error) {
	for _, root := range paths {
		if info, err := os.Stat(root); err == nil && info.IsDir() {
			root += string(filepath.Separator) // or a link to a folder would not be entered
		}
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			info, err := os.Stat(path)
			if err == nil && info.Mode().IsRegular() && info.Size() > 0 {
				inputs = append(inputs, input{path, info.Size()})
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	if len(inputs) == 0 {
		return nil, fmt.Errorf("there is nothing to pack in %s", strings.Join(paths, ", "))
	}
	return inputs, nil
}
