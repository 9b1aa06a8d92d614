package main

import (
	"errors"
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// plain is tarc with no command, which works like gzip and zstd.
type plain struct {
	*console
	pack                   packFlags
	decompress, test, list bool
	toStdout, force        bool
	remove, keep           bool
	name                   string
}

func newPipeCommand(c *console) *cobra.Command {
	p := &plain{console: c}
	cmd := &cobra.Command{
		Use:   "tarc [flags] [FILE...]",
		Short: "An archiver for text",
		Long: `Tarc packs text into small archives. It learns the words of a text, in any
language, and codes those rather than bytes. Other files are packed too.

With no command, tarc works like gzip: it packs each FILE into FILE.tarc, and
tarc -d gives it back. Inputs are kept unless --rm is given. With no FILE it
goes from standard input to standard output. Write ./x for a file that has the
name of a command. The flags below are for this use; each command has its own.

The exit status is 0 on success, 1 if the job was finished but something was
skipped, and 2 on an error.`,
		Example: `  tarc a docs.tarc *.txt
  tarc x docs.tarc
  tarc -9 book.txt
  tarc -d book.txt.tarc
  tar -I tarc -cf site.tar.tarc site/
  tail -f app.log | tarc --codec etdc | ssh host 'tarc -d >> app.log'`,
		Args: cobra.ArbitraryArgs,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveDefault // files, once no command fits
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return explainOperands(cmd, args, p.run(cmd, disk.ExpandWildcards(args)))
		},
	}
	flags := cmd.Flags()
	flags.BoolVarP(&p.decompress, "decompress", "d", false, "unpack each FILE.tarc into FILE, or a pipe's entries one after another")
	flags.BoolVarP(&p.toStdout, "stdout", "c", false, "write to standard output, and make no file")
	flags.BoolVarP(&p.force, "force", "f", false, "replace outputs that exist, and pack what ends in .tarc")
	flags.BoolVar(&p.remove, "rm", false, "remove each input once its output is verified and synced")
	flags.BoolVarP(&p.keep, "keep", "k", false, "keep each input: the default, and it overrides --rm")
	flags.BoolVarP(&p.test, "test", "t", false, "check each archive for damage")
	flags.BoolVarP(&p.list, "list", "l", false, "show the sizes and ratio of each archive")
	p.pack.register(cmd)
	flags.VarPF(levelSwitch{&p.pack.Level, 1}, "fast", "", "the same as -1").NoOptDefVal = "true"
	flags.VarPF(levelSwitch{&p.pack.Level, maxLevel}, "best", "", "the same as -9").NoOptDefVal = "true"
	// A flag has one letter at most, so zstd's is a flag of its own.
	threads := flags.Lookup("threads")
	threads.Usage += "; or write -T N"
	flags.VarPF(threads.Value, "threads-T", "T", "").Hidden = true
	flags.StringVar(&p.name, "name", stdinName, "store standard input as `NAME`")
	c.register(cmd)
	return cmd
}

// A levelSwitch is --fast or --best.
type levelSwitch struct {
	target *int
	level  int
}

func (levelSwitch) Type() string     { return "bool" }
func (levelSwitch) String() string   { return "false" }
func (levelSwitch) IsBoolFlag() bool { return true }

func (s levelSwitch) Set(text string) error {
	on, err := strconv.ParseBool(text)
	if err != nil {
		return errors.New("it takes no value; the levels are -1 to -9")
	}
	if on {
		*s.target = s.level
	}
	return nil
}

func (p *plain) run(cmd *cobra.Command, paths []string) error {
	if len(paths) == 0 {
		paths = []string{disk.Stdio}
	}
	isFilter := len(paths) == 1 && paths[0] == disk.Stdio
	if isFilter && cmd.Flags().NFlag() == 0 && isTerminal(os.Stdin) && isTerminal(os.Stdout) {
		p.exit(exitError)
		return cmd.Help()
	}
	p.remove = p.remove && !p.keep && !isFilter
	switch {
	case p.test && p.list:
		return errors.New("give either -t or -l")
	case p.remove && (p.toStdout || p.test || p.list):
		return errors.New("--rm needs an output file, so it does not go with -c, -t or -l")
	case p.remove && p.pack.NoVerify:
		return errors.New("--rm always verifies, so it does not go with --no-verify")
	case cmd.Flags().Changed("name") && !slices.Contains(paths, disk.Stdio):
		return errors.New("--name names standard input, but no FILE is -")
	case p.test:
		return p.testEach(cmd, paths)
	case p.list:
		return p.listEach(cmd, paths)
	case !p.toStdout && !isFilter:
		return p.convertEach(cmd, paths)
	}
	if err := checkInputs(paths); err != nil {
		return err
	}
	if p.decompress {
		return p.expandEach(cmd, paths)
	}
	return p.compress(cmd, paths)
}

// checkInputs names each of paths that cannot be read to standard output.
func checkInputs(paths []string) error {
	var errs []error
	for i, path := range paths {
		if path != disk.Stdio {
			_, err := disk.CheckInput(path)
			errs = append(errs, err)
		} else if slices.Contains(paths[:i], path) {
			errs = append(errs, errors.New("standard input can be read only once"))
		}
		errs = append(errs, refuseStdout(path))
	}
	return errors.Join(errs...)
}

// compress writes an archive for each of paths, end to end.
func (p *plain) compress(cmd *cobra.Command, paths []string) error {
	job, err := p.pack.job(p.console)
	if err != nil {
		return err
	}
	if isTerminal(os.Stdout) {
		return errWriteTerminal
	}
	// The entry of a pipe has no time, so that the same input gives the same output.
	job.Inputs = disk.Inputs{Paths: []string{disk.Stdio}, Stdin: os.Stdin, StdinName: p.name}
	p.followPacking(cmd, job)
	if !isTerminal(os.Stdin) || !(disk.Inputs{Paths: paths}).ReadsStdin() {
		p.startProgressBeside(os.Stdout)
	}
	stdout.used = true
	return job.Join(cmd.Context(), os.Stdout, stdoutName, func() error { return p.compressEach(cmd, job, paths) })
}

func (p *plain) compressEach(cmd *cobra.Command, job *disk.Job, paths []string) (err error) {
	for _, path := range paths {
		if path == disk.Stdio {
			_, err = job.PackTo(cmd.Context(), os.Stdout, stdoutName, p.console)
		} else if _, err = job.PackFile(cmd.Context(), path, os.Stdout, stdoutName, p.console); err == nil {
			p.Entry(path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
