package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

func newAddCommand(c *console) *cobra.Command {
	var (
		pack         packFlags
		input        inputFlags
		name         string
		reproducible bool
		from         string
		update, sync bool
	)
	cmd := &cobra.Command{
		Use:     "a [flags] ARCHIVE PATH...",
		Aliases: []string{"add"},
		Short:   "Pack files and folders into an archive, new or old",
		Long: `Pack each PATH into ARCHIVE. If ARCHIVE exists, entries are added to it, and
replace those of the same name. Those of deleted files stay, unless --sync is
given. A file that is not an archive is never overwritten, and if anything fails
the old archive stays as it was.

With --from there is no PATH: the entries come from a zip, or from a tar that is
plain or compressed with gzip, bzip2, xz or zstd.

With --recipient, --identity or a passphrase, ARCHIVE is an encrypted age file.
An update keeps it so, and needs a key that opens it. If it has recipients
besides --identity, name them all again with --recipient.

With --recovery, tarc repair can mend about that share of damage. Without a PATH,
it gives recovery data to an archive that exists.

As ARCHIVE, - is standard output. As PATH, it is standard input. A PATH that is
a pipe, such as <(command), is read to its end and stored as a file.`,
		Example: `  tarc a docs.tarc *.txt
  tarc a -9 --lang auto books.tarc library/
  tarc a -1 --exclude .git --exclude '*.o' src.tarc src/
  tarc a --sync notes.tarc notes/
  tarc a --passphrase diary.tarc diary/
  tarc a --recipient ~/.ssh/id_ed25519.pub mail.tarc Maildir/
  tarc a --recovery 5% mail.tarc Maildir/
  tarc a --from old.tar.gz new.tarc
  pg_dump shop | tarc a --name shop.sql backup.tarc -`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, args []string) error {
			job, err := pack.job(c)
			if err != nil {
				return err
			}
			if job.From = from; cmd.Flags().Changed("from") {
				job.Inputs, err = input.besideFrom(cmd, from, args[1:])
			} else if !pack.recovery.isSet || len(args) > 1 || len(input.lists) > 0 || !disk.IsArchive(args[0]) {
				job.Inputs, err = input.inputs(cmd, args, 1, "pack")
			}
			if err != nil {
				return err
			}
			job.OnlyChanged, job.Prune, job.Threads = update || sync, sync, pack.threads
			if cmd.Flags().Changed("name") && !slices.Contains(job.Paths, disk.Stdio) {
				return errors.New("--name names standard input, but no PATH is -")
			}
			job.StdinName, job.StdinTime, job.Reproducible = name, time.Now(), reproducible
			if reproducible {
				if job.Latest, err = sourceDate(); err != nil {
					return err
				}
			}
			return add(cmd, c, job, args[0])
		},
	}
	pack.register(cmd)
	input.register(cmd)
	cmd.Flags().BoolVarP(&update, "update", "u", false, "leave out files whose size and time are as in the archive")
	cmd.Flags().BoolVar(&sync, "sync", false, "as -u, and remove the entries below each PATH that are gone from the disk")
	cmd.Flags().StringVar(&from, "from", "", "take the entries of the tar or zip in `FILE`; - is standard input")
	cmd.Flags().StringVar(&name, "name", stdinName, "store standard input as `NAME`")
	cmd.Flags().BoolVar(&reproducible, "reproducible", false, "drop owners, and clamp times to SOURCE_DATE_EPOCH")
	c.register(cmd)
	return cmd
}

func add(cmd *cobra.Command, c *console, job *disk.Job, path string) (err error) {
	var totals disk.Totals
	if job.OnlyChanged { // most of such a job is comparing two lists
		setPace(listPace)
		job.Compared = func() { setPace(usualPace) }
	}
	c.followPacking(cmd, job)
	if !isTyped(job) {
		c.startProgress()
	}
	if path == disk.Stdio {
		path = stdoutName
		totals, err = packToStdout(cmd, c, job)
	} else {
		c.guardFiles()
		totals, err = job.Pack(cmd.Context(), path, c)
	}
	if err != nil {
		return err
	}
	if totals.Untouched {
		c.summary("%s: nothing to do; %s unchanged", disk.Escape(path), count(totals.Unchanged, "entry", "entries"))
		return nil
	}
	if job.From == "" && len(job.Paths) == 0 && cmd.Flags().Changed("recovery") {
		c.summary("%s: with %s of recovery data, %s is %s", disk.Escape(path), formatPercent(job.Options.Recovery), theArchive(totals), formatSize(totals.Packed))
		return nil
	}
	done := formatTotals(totals)
	if totals.Removed > 0 {
		done += fmt.Sprintf("; removed %d", totals.Removed)
	}
	if totals.Unchanged > 0 {
		done += fmt.Sprintf("; %d unchanged", totals.Unchanged)
	}
	ratio := ""
	if !totals.Updated && totals.Content > 0 {
		ratio = " (" + formatRatio(totals.Packed, totals.Content) + ")"
	}
	c.summary("%s: packed %s; %s is %s%s", disk.Escape(path), done, theArchive(totals), formatSize(totals.Packed), ratio)
	return nil
}

// theArchive names, for a summary, the archive that was written.
func theArchive(t disk.Totals) string {
	if t.Encrypted {
		return "the encrypted archive"
	}
	return "the archive"
}

// isTyped reports whether job reads the terminal, where a progress bar would
// wipe out what the user types.
func isTyped(job *disk.Job) bool {
	return job.ReadsStdin() && isTerminal(os.Stdin)
}

func packToStdout(cmd *cobra.Command, c *console, job *disk.Job) (disk.Totals, error) {
	if isTerminal(os.Stdout) {
		return disk.Totals{}, errWriteTerminal
	}
	stdout.used = true
	return job.PackTo(cmd.Context(), os.Stdout, stdoutName, c)
}

// sourceDate returns the time in SOURCE_DATE_EPOCH, or the start of 1970.
func sourceDate() (time.Time, error) {
	text := os.Getenv("SOURCE_DATE_EPOCH")
	seconds, err := strconv.ParseInt(text, 10, 64)
	if err != nil && text != "" {
		return time.Time{}, fmt.Errorf("SOURCE_DATE_EPOCH is %q, which is not a number of seconds", text)
	}
	return time.Unix(seconds, 0), nil
}

func formatTotals(t disk.Totals) string {
	return count(t.Entries, "entry", "entries") + ", " + formatSize(t.Content)
}
