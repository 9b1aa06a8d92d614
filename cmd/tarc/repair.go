package main

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

func newRepairCommand(c *console) *cobra.Command {
	job := disk.Repair{Stdout: stdout}
	cmd := &cobra.Command{
		Use:   "repair [flags] ARCHIVE",
		Short: "Mend a damaged archive with its recovery data",
		Long: `Give back the very bytes that were written to ARCHIVE, from the recovery data
that tarc a --recovery put in it. That mends bytes that were overwritten, inserted
or removed, a cut end, and sectors that cannot be read.

The result is checked against a SHA-256, and then takes the place of ARCHIVE. If
the damage is too much, nothing changes, and tarc says how much is missing. An
encrypted archive is encrypted afresh, and needs the same keys as for an update.

As ARCHIVE, - is standard input. As FILE, it is standard output.`,
		Example: `  tarc a --recovery 5% mail.tarc Maildir/
  tarc repair mail.tarc
  tarc repair -o mail.tarc /media/old-disk/mail.tarc`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch job.Path = args[0]; {
			case job.Path == disk.Stdio && isTerminal(os.Stdin):
				return errReadTerminal
			case job.Output == disk.Stdio && isTerminal(os.Stdout):
				return errWriteTerminal
			case job.Output == "" && cmd.Flags().Changed("output"):
				return errors.New("-o needs the name of a file")
			}
			if err := refuseStdout(job.Path); err != nil {
				return err
			}
			c.guardFiles()
			c.startProgress()
			if err := job.Run(cmd.Context(), c); err != nil {
				return err
			}
			c.summary("%s: %s", disk.Escape(job.Name), repairResult(&job))
			return nil
		},
	}
	cmd.Flags().StringVarP(&job.Output, "output", "o", "", "write the result to `FILE`, and leave ARCHIVE as it is")
	cmd.Flags().BoolVarP(&job.Force, "force", "f", false, "replace FILE if it exists")
	registerKeys(cmd)
	registerRecipients(cmd)
	cmd.Flags().Var(new(sizeValue(tarc.DefaultMaxMemory)), "max-memory", "refuse a passphrase that needs more to be tried")
	cmd.Flags().BoolVarP(&c.quiet, "quiet", "q", false, "print only problems")
	return cmd
}

func repairResult(job *disk.Repair) string {
	output := disk.Escape(job.Output)
	if job.Output == disk.Stdio {
		output = stdoutName
	}
	switch {
	case job.Damaged && job.Output == "":
		return "mended"
	case job.Damaged:
		return "mended, into " + output
	case job.Output != "":
		return "no damage; copied to " + output
	case !job.Guarded:
		return "no damage, and no recovery data"
	}
	return "no damage"
}

// tellOfMending ends the check of a damaged archive with what can be done about it.
// The check has failed if it met damage that recovery data did not make up for.
func tellOfMending(c *console, archive *disk.Archive, failed bool) {
	var verdict string
	switch {
	case archive.BeyondMending() || failed && archive.Mended():
		verdict = "it cannot be mended whole; tarc x saves what is left of it"
	case archive.Mended():
		verdict = "it is damaged, but can be mended: use tarc repair"
	case !failed:
		return
	case archive.Reader == nil && archive.Encrypted():
		verdict = "an encrypted archive cannot be mended from a pipe"
	default:
		verdict = "it cannot be mended, since no recovery data covers the damage"
	}
	c.Fail(disk.Named(archive.Name, errors.New(verdict)))
}

// A percentValue is the flag --recovery.
type percentValue struct {
	percent float64
	isSet   bool
}

func (*percentValue) Type() string { return "percent" }

func (v *percentValue) String() string {
	if !v.isSet {
		return ""
	}
	return formatPercent(v.percent)
}

func (v *percentValue) Set(text string) error {
	digits, hasSign := strings.CutSuffix(text, "%")
	percent, err := strconv.ParseFloat(digits, 64)
	switch {
	case err != nil || !(percent >= 0 && percent <= 100):
		return errors.New("it takes a share from 0% to 100%, such as 5%")
	case !hasSign && percent > 0 && percent < 1:
		return fmt.Errorf("write %s%% or %.4g%%, whichever is meant", digits, percent*100)
	}
	v.percent, v.isSet = percent, true
	return nil
}

func formatPercent(percent float64) string { return strconv.FormatFloat(percent, 'f', -1, 64) + "%" }
