package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/cmd/tarc/internal/filter"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/static/builtin"
)

// transformFlags say which transform to make or undo.
type transformFlags struct {
	filter.Options
	undo     bool
	language string
	dict     string
}

func newTransformCommand() *cobra.Command {
	var f transformFlags
	cmd := &cobra.Command{
		Use:   "transform [flags]",
		Short: "Replace words with codewords, for another compressor",
		Long: `Transform reads standard input and writes it with short codewords in the place
of its words. It does not compress: it makes gzip, bzip2 or any other compressor
do better. With -d it gives back the original bytes, whatever they were.

The layouts are:
  wrt-lz    for gzip, xz and zstd
  wrt       for bzip2, PPMd and context mixing
  m190      codewords in radix 190, with capitals left as they are
  classic   capital flags and codewords amid the text
  dense     codewords alone, without spaces

The words that the text uses often are stored in the output. --lang or --dict
adds a dictionary that is not stored, which gains most on short texts.`,
		Example: `  tarc transform --layout wrt-lz --lang en < book.txt | gzip -9 > book.words.gz
  gzip -d < book.words.gz | tarc transform -d > book.txt`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 || len(args) == 1 && args[0] == disk.Stdio {
				return nil
			}
			return fmt.Errorf("transform reads standard input only; use tarc transform [flags] < %s", disk.Escape(args[0]))
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			if f.undo {
				return f.decode(cmd)
			}
			return f.encode(cmd)
		},
	}
	flags := cmd.Flags()
	flags.BoolVarP(&f.undo, "decompress", "d", false, "undo a transform; it needs no other flag but --dict")
	registerChoice(cmd, &f.Layout, "layout", "", filter.Layouts()...)
	flags.Lookup("layout").Usage = strings.Join(filter.Layouts(), ", ")
	languages := append([]string{"none"}, builtin.Languages()...)
	flags.StringVar(&f.language, "lang", "none", "built-in dictionary for `LANGUAGE`: "+strings.Join(languages, ", "))
	complete(cmd, "lang", languages...)
	flags.StringVar(&f.dict, "dict", "", "use the dictionary in `FILE`, from tarc train")
	registerChoice(cmd, &f.Order, "order", "auto", namesFrom(online.Auto)...)
	flags.Var((*minCountValue)(&f.MinCount), "min-count", "how often a word must occur to enter the stored dictionary")
	return cmd
}

func (f *transformFlags) encode(cmd *cobra.Command) (err error) {
	switch {
	case f.Layout == 0:
		return fmt.Errorf("choose a --layout (%s), or undo a transform with -d", strings.Join(filter.Layouts(), ", "))
	case f.dict != "" && f.language != "none":
		return errors.New("a transform takes --lang or --dict, not both")
	case isTerminal(os.Stdout):
		return errors.New("will not write codewords to a terminal; redirect them, or pipe them into a compressor")
	case f.dict != "":
		f.Static, err = readDictionary(f.dict)
	case f.language != "none":
		if f.Static, err = builtin.Dictionary(f.language); err != nil {
			err = fmt.Errorf("--lang: %w", err)
		}
	}
	if err != nil {
		return err
	}
	return nameInput(filter.Encode(cmd.Context(), stdout, os.Stdin, f.Options))
}

// decode ignores the flags that make a transform, so that a script can give the
// same ones both ways.
func (f *transformFlags) decode(cmd *cobra.Command) error {
	if isTerminal(os.Stdin) {
		return errors.New("will not read codewords from a terminal; redirect them")
	}
	known := builtin.All()
	if f.dict != "" {
		d, err := readDictionary(f.dict)
		if err != nil {
			return err
		}
		known = append(known, d)
	}
	return nameInput(filter.Decode(cmd.Context(), stdout, os.Stdin, func(id static.ID) (*static.Dictionary, error) {
		if i := slices.IndexFunc(known, func(d *static.Dictionary) bool { return d.ID() == id }); i >= 0 {
			return known[i], nil
		}
		return nil, &tarc.DictionaryError{ID: id}
	}))
}

// nameInput blames standard input for an error, unless standard output failed.
func nameInput(err error) error {
	if stdout.err != nil {
		return stdout.err
	}
	return disk.Named("standard input", err)
}
