package main

import (
	"bufio"
	"cmp"
	"errors"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// exitNoMatch is grep's status when no line matched.
const exitNoMatch = 1

func newGrepCommand(c *console) *cobra.Command {
	var read readFlags
	g := &grep{console: c}
	cmd := &cobra.Command{
		Use:   "grep [flags] PATTERN ARCHIVE [PATH...]",
		Short: "Search an archive without unpacking it",
		Long: `Print the lines that match PATTERN, as grep -H would for the unpacked files.
PATTERN is a regular expression as for grep -E, with the escapes of Go. Each
PATH selects an entry, a folder or a glob; the default is every file.

The exit status is 0 if a line matched, 1 if none did, and 2 after an error.
With -q a match gives 0 even after an error.`,
		Example: `  tarc grep -n -w Pickwick books.tarc
  tarc grep -i 'time ?out' logs.tarc '**/*.log'
  tarc grep -l -F -- '--force' docs.tarc`,
		Args: arguments(2, -1),
		RunE: func(cmd *cobra.Command, args []string) error {
			archive, err := read.open(cmd, c, args[1])
			if err != nil {
				return err
			}
			defer archive.Close()
			g.query.Pattern = args[0]
			return g.run(archive, args[2:], int64(read.maxMemory))
		},
	}
	flags := cmd.Flags()
	flags.BoolVarP(&g.query.IgnoreCase, "ignore-case", "i", false, "take capital and small letters for the same")
	flags.BoolVarP(&g.query.Words, "word-regexp", "w", false, "match only whole words")
	flags.BoolVarP(&g.query.Fixed, "fixed-strings", "F", false, "PATTERN is plain text")
	flags.BoolVarP(&g.query.Numbers, "line-number", "n", false, "print each line's number")
	flags.BoolVarP(&g.names, "files-with-matches", "l", false, "print only the names of the files that match")
	flags.BoolVarP(&g.counts, "count", "c", false, "print only each file's number of matching lines")
	flags.BoolVarP(&g.silent, "quiet", "q", false, "print nothing, and stop at the first match")
	flags.BoolVarP(&g.query.Text, "text", "a", false, "print the lines of binary files too")
	flags.VarPF(nameSwitch{&g.bare, true}, "no-filename", "h", "print lines and counts without the names of their files").NoOptDefVal = "true"
	flags.VarPF(nameSwitch{&g.bare, false}, "with-filename", "H", "print those names, undoing an earlier -h").NoOptDefVal = "true"
	// This asks for what is done anyway, and is typed from habit.
	flags.BoolP("extended-regexp", "E", false, "")
	flags.Lookup("extended-regexp").Hidden = true
	read.register(cmd)
	flags.Bool("help", false, "help for grep") // or cobra would add it, as -h
	return cmd
}

// A nameSwitch is -h or -H. They share a setting, so that the last one wins.
type nameSwitch struct {
	bare  *bool
	hides bool
}

func (nameSwitch) Type() string     { return "bool" }
func (nameSwitch) String() string   { return "false" }
func (nameSwitch) IsBoolFlag() bool { return true }

func (n nameSwitch) Set(value string) error {
	on, err := strconv.ParseBool(value)
	if on {
		*n.bare = n.hides
	}
	return err
}

// A grep prints the results of a search.
type grep struct {
	console               *console
	query                 tarc.Query
	names, counts, silent bool
	bare                  bool // lines and counts have no name before them

	out     *bufio.Writer
	escape  bool // control characters in names, which a terminal would obey
	matched bool
	shown   int64 // lines of the current file
}

var errMatched = errors.New("a line matched")

func (g *grep) run(archive *disk.Archive, paths []string, maxMemory int64) error {
	g.out, g.escape = bufio.NewWriterSize(stdout, 64<<10), isTerminal(os.Stdout)
	g.query.First, g.query.Done = g.names || g.silent, g.done
	if !g.query.First && !g.counts {
		g.query.Line = g.line
	}
	err := archive.Search(g.query, paths, g.console, maxMemory/4, g.out.Flush)
	if errors.Is(err, errMatched) {
		g.console.status = exitOK // as in grep, whatever went wrong before
		return nil
	}
	if !g.matched {
		g.console.exit(exitNoMatch)
	}
	return cmp.Or(g.out.Flush(), err)
}

// label returns a buffer that holds what comes before a file's line or count.
func (g *grep) label(h *tarc.Header) []byte {
	if g.bare {
		return g.out.AvailableBuffer()
	}
	return append(g.name(h), ':')
}

// name returns a buffer that holds a file's name.
func (g *grep) name(h *tarc.Header) []byte {
	if g.escape {
		return append(g.out.AvailableBuffer(), disk.Escape(h.Name)...)
	}
	return append(g.out.AvailableBuffer(), h.Name...)
}

func (g *grep) print(line []byte) error {
	_, err := g.out.Write(append(line, '\n'))
	if err == nil && g.escape { // someone is watching
		return g.out.Flush()
	}
	return err
}

func (g *grep) line(h *tarc.Header, number int64, text []byte) error {
	g.shown++
	line := g.label(h)
	if g.query.Numbers {
		line = append(strconv.AppendInt(line, number, 10), ':')
	}
	return g.print(append(line, text...))
}

func (g *grep) done(h *tarc.Header, matches int64, failure error) (err error) {
	g.matched = g.matched || matches > 0
	hidden := g.query.Line != nil && matches > g.shown
	g.shown = 0
	if hidden || failure != nil {
		err = g.out.Flush() // so that the message follows the file's lines
	}
	if hidden {
		g.console.Notice(disk.Escape(h.Name) + ": binary file matches")
	}
	switch {
	case g.silent && g.matched:
		return errMatched
	case failure != nil:
		g.console.Fail(failure)
	case g.silent:
	case g.names && matches > 0:
		return g.print(g.name(h))
	case g.counts && !g.names:
		return g.print(strconv.AppendInt(g.label(h), matches, 10))
	}
	return err
}
