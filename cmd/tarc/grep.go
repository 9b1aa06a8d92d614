package main

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/internal/search"
)

// exitNoMatch is grep's status when no line was selected.
const exitNoMatch = 1

// grepFlags say what to search for, and what to print.
type grepFlags struct {
	readFlags
	search.Syntax
	patterns, patternFiles []string
	include                []string
	invert, text, extended bool
	gunzip                 bool
	most                   int64
	before, after, around  lineCount

	numbers, onlyMatches bool
	counts, silent       bool
	naming               naming
	bare                 bool // lines and counts have no name before them
	noMessages           bool
	color                colorValue
}

// A naming says which files to name in place of printing lines.
type naming int

const (
	nameNone naming = iota
	nameMatching
	nameOthers
)

func newGrepCommand(c *console) *cobra.Command {
	f := &grepFlags{}
	cmd := &cobra.Command{
		Use:   "grep [flags] PATTERN ARCHIVE [PATH...]",
		Short: "Search an archive without unpacking it",
		Long: `Print the lines that match PATTERN, as grep -H would for the unpacked files.
PATTERN is a regular expression as for grep -E, with the escapes of Go. Leave it
out if you give -e or -f. Each PATH selects an entry, a folder or a glob; the
default is every file.

A PATH that selects nothing, and is an archive on disk, is the next ARCHIVE.
With several archives, each file's name follows that of its archive.

The exit status is 0 if a line was selected, 1 if none was, and 2 after an
error. With -q a selected line gives 0 even after an error.`,
		Example: `  tarc grep -n -w Pickwick books.tarc
  tarc grep -i -C2 --include '*.log' 'time ?out' logs.tarc
  tarc grep -l -F -e --force docs.tarc
  tarc grep error *.tarc`,
		Args: func(cmd *cobra.Command, args []string) error {
			if f.patterns == nil && f.patternFiles == nil {
				return arguments(2, -1)(cmd, args)
			}
			return arguments(1, -1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, c, args) },
	}
	flags := cmd.Flags()
	flags.StringArrayVarP(&f.patterns, "regexp", "e", nil, "search for `PATTERN`; repeat it for several")
	flags.StringArrayVarP(&f.patternFiles, "file", "f", nil, "search for the patterns in `FILE`, one a line")
	flags.BoolVarP(&f.IgnoreCase, "ignore-case", "i", false, "take capital and small letters for the same")
	flags.BoolVarP(&f.Words, "word-regexp", "w", false, "match only whole words")
	flags.BoolVarP(&f.Lines, "line-regexp", "x", false, "match only whole lines")
	flags.BoolVarP(&f.Fixed, "fixed-strings", "F", false, "PATTERN is plain text")
	flags.BoolVarP(&f.invert, "invert-match", "v", false, "select the lines that do not match")
	flags.Int64VarP(&f.most, "max-count", "m", 0, "select at most `N` lines of each file")
	flags.BoolVarP(&f.numbers, "line-number", "n", false, "print each line's number")
	flags.BoolVarP(&f.onlyMatches, "only-matching", "o", false, "print only the matches, each on a line")
	flags.VarP(&f.after, "after-context", "A", "print N lines after each selected line")
	flags.VarP(&f.before, "before-context", "B", "print N lines before each selected line")
	flags.VarP(&f.around, "context", "C", "print N lines before and after")
	registerSwitch(flags, &f.naming, nameMatching, "files-with-matches", "l", "print only the names of the files with a selected line")
	registerSwitch(flags, &f.naming, nameOthers, "files-without-match", "L", "print only the names of the files without one")
	flags.BoolVarP(&f.counts, "count", "c", false, "print only each file's number of selected lines")
	flags.BoolVarP(&f.silent, "quiet", "q", false, "print nothing, and stop at the first selected line")
	flags.BoolVarP(&f.noMessages, "no-messages", "s", false, "say nothing of an ARCHIVE or PATH that is missing or forbidden")
	flags.BoolVarP(&f.text, "text", "a", false, "print the lines of binary files too")
	flags.BoolVarP(&f.gunzip, "decompress", "z", false, "search the text of gzip files, as zgrep does")
	registerSwitch(flags, &f.bare, true, "no-filename", "h", "print lines and counts without the names of their files")
	registerSwitch(flags, &f.bare, false, "with-filename", "H", "print those names, undoing an earlier -h")
	f.color.register(cmd)
	flags.StringArrayVar(&f.include, "include", nil, "search only the files whose names match `GLOB`")
	f.registerExclude(cmd)
	// These ask for what is done anyway, and are typed from habit.
	flags.BoolVarP(&f.extended, "extended-regexp", "E", false, "")
	flags.BoolP("recursive", "r", false, "")
	flags.Lookup("extended-regexp").Hidden, flags.Lookup("recursive").Hidden = true, true
	f.register(cmd)
	flags.Bool("help", false, "help for grep") // or cobra would add it, as -h
	return cmd
}

func (f *grepFlags) run(cmd *cobra.Command, c *console, operands []string) error {
	if f.patterns == nil && f.patternFiles == nil {
		f.patterns, operands = operands[:1], operands[1:]
	}
	archives := f.divideOperands(cmd.Context(), operands)
	if archives[0].path == disk.Stdio && slices.Contains(f.patternFiles, disk.Stdio) {
		return errors.New("standard input cannot be both the patterns of -f and the archive")
	}
	s, hopeless, err := f.compile(cmd.Flags(), c)
	if err != nil {
		return err
	}
	if hopeless && (f.naming != nameOthers || f.silent) {
		c.exit(exitNoMatch) // as grep does, without so much as a count
		return nil
	}
	p := newGrepPrinter(c, f, s)
	job := &disk.Search{Search: s, Gunzip: f.gunzip, Line: p.line, Done: p.done, Idle: p.out.Flush}
	if job.Include, err = disk.Include(f.include); err != nil {
		return err
	}
	if f.noMessages {
		job.Missing = func() { c.exit(exitError) }
	}
	cmd.SetContext(job.Attach(cmd.Context()))
	if _, err := f.options(c); err != nil { // once, and whatever -s says
		return err
	}
	for _, a := range archives {
		if len(archives) > 1 {
			p.archive = a.path + ":"
		}
		archive, err := f.open(cmd, c, a.path)
		if err == nil {
			err = archive.Search(job, a.patterns, c)
			archive.Close()
		} else if f.noMessages && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)) {
			c.exit(exitError)
			continue
		}
		if errors.Is(err, errMatched) {
			c.status = exitOK // as in grep, whatever went wrong before
			return nil
		}
		if err := p.out.Flush(); err != nil {
			return err
		}
		if err != nil {
			c.Fail(err)
		}
	}
	if !p.matched {
		c.exit(exitNoMatch)
		f.hint(c)
	}
	return nil
}

// compile returns the search that the flags ask for, and whether it is plain
// that it selects nothing.
func (f *grepFlags) compile(flags *pflag.FlagSet, c *console) (s *search.Search, hopeless bool, err error) {
	for _, path := range f.patternFiles {
		patterns, err := readPatterns(path)
		if err != nil {
			return nil, false, err
		}
		if len(patterns) > 1 && slices.Contains(patterns, "") && !f.Lines && !f.Words && !f.silent && !f.noMessages {
			c.Notice(disk.Escape(path) + ": an empty line among the patterns matches every line")
		}
		f.patterns = append(f.patterns, patterns...)
	}
	pattern, syntax, invert := strings.Join(f.patterns, "\n"), f.Syntax, f.invert
	// To match no line is not to match the empty pattern.
	if flags.Changed("max-count") && f.most == 0 {
		pattern, syntax, invert = "", search.Syntax{}, true
	} else if f.patterns == nil {
		syntax, invert = search.Syntax{}, !invert
	}
	s = &search.Search{
		Invert: invert, Text: f.text, Most: max(f.most, 0), MaxLine: int64(f.maxMemory) / 4,
		First: f.silent || f.naming != nameNone,
	}
	if s.Lines = !s.First && !f.counts; s.Lines {
		s.Before, s.After = cmp.Or(f.before, f.around).lines, cmp.Or(f.after, f.around).lines
		s.Numbers = f.numbers || f.hasGroups()
	}
	s.Pattern, err = search.Compile(pattern, syntax)
	return s, invert && strings.Trim(pattern, "\n") == "" && !syntax.Words && !syntax.Lines, err
}

// hasGroups reports whether -- parts lines that do not touch, as it does even for -C0.
func (f *grepFlags) hasGroups() bool { return f.before.given || f.after.given || f.around.given }

// hint explains a search in vain, if its patterns look like a common mistake.
func (f *grepFlags) hint(c *console) {
	patterns := strings.Join(f.patterns, "\n")
	switch {
	case c.status != exitNoMatch || f.invert || f.silent || f.noMessages:
	case !f.Fixed && !f.extended && strings.Contains(strings.ReplaceAll(patterns, `\\`, ""), `\|`):
		c.Notice(`nothing matched; as in grep -E, \| is a plain bar, and | means "or"`)
	case f.patternFiles != nil && strings.Contains(patterns, "\x00"):
		c.Notice("nothing matched; the file of -f has NULs, and should be UTF-8 with a pattern on each line")
	}
}
