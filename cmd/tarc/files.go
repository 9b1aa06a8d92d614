package main

import (
	"bufio"
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/internal/meter"
)

// convertEach packs each FILE into FILE.tarc, or unpacks it from there.
func (p *plain) convertEach(cmd *cobra.Command, paths []string) (err error) {
	s := disk.Singles{Job: &disk.Job{}, Unpack: p.decompress, Force: p.force, Remove: p.remove, Dictionaries: p.pack.dicts}
	if s.Unpack {
		s.Job.Read, err = p.pack.options(p.console)
	} else {
		s.Job, err = p.pack.job(p.console)
	}
	switch {
	case err != nil:
		return err
	case s.Unpack:
		p.follow(cmd, meter.Unpacking)
	case s.Remove: // two passes, each of which counts in full
		p.follow(cmd, meter.Packing)
		p.follow(cmd, meter.Unpacking)
	default:
		p.followPacking(cmd, s.Job)
	}
	p.guardFiles()
	p.startProgress()
	return s.Run(cmd.Context(), paths, p.console, func(f disk.Single, t disk.Totals) {
		if s.Unpack {
			p.result("%s: unpacked %s", disk.Escape(f.Output), formatSize(t.Content))
		} else {
			p.result("%s: packed %s into %s (%s)", disk.Escape(f.Output), formatSize(t.Content), formatSize(t.Packed), formatRatio(t.Packed, t.Content))
		}
	})
}

// readEach calls read for each archive. After a failure it goes on only if the
// contents are not wanted, since nothing in them could mark a gap.
func (p *plain) readEach(cmd *cobra.Command, paths []string, read func(*disk.Archive) error) error {
	options, err := p.pack.options(p.console)
	if err != nil {
		return err
	}
	p.pack.dicts = nil // they may be pipes, to be read only once
	options.ListOnly, options.BareLinks = p.list, p.list || p.test
	for _, path := range paths {
		p.failedBefore = p.failures()
		archive, err := p.pack.open(cmd, p.console, path, func(o *tarc.ReadOptions) { *o = options })
		if err == nil {
			err = read(archive)
			archive.Close()
		}
		p.resetProgress()
		if !p.list && !p.test && (err != nil || p.failures() > 0) {
			return err
		}
		if err != nil {
			p.Fail(err)
		}
	}
	return nil
}

func (p *plain) expandEach(cmd *cobra.Command, paths []string) error {
	return p.readEach(cmd, paths, func(archive *disk.Archive) error {
		p.startProgressBeside(os.Stdout)
		_, err := archive.WriteContents(stdout, nil, p.console)
		return err
	})
}

func (p *plain) testEach(cmd *cobra.Command, paths []string) error {
	return p.readEach(cmd, paths, func(archive *disk.Archive) error {
		p.startProgress()
		totals, err := archive.Check(nil, p.console)
		if err == nil && p.failures() == p.failedBefore {
			p.result("%s: %s, no damage", disk.Escape(archive.Name), formatTotals(totals))
		}
		return err
	})
}

// listEach prints a row for each archive, as gzip -l does, and their sum.
func (p *plain) listEach(cmd *cobra.Command, paths []string) error {
	const columns = "%14v %14v %10s %8v  %s\n"
	out := bufio.NewWriter(stdout)
	var (
		sum  disk.Totals
		rows int
	)
	row := func(t disk.Totals, name string) {
		if rows++; rows == 1 {
			_, _ = fmt.Fprintf(out, columns, "packed", "content", "ratio", "entries", "archive") // Flush tells
		}
		ratio := "-"
		if t.Content > 0 {
			ratio = formatRatio(t.Packed, t.Content)
		}
		_, _ = fmt.Fprintf(out, columns, t.Packed, t.Content, ratio, t.Entries, name)
	}
	err := p.readEach(cmd, paths, func(archive *disk.Archive) error {
		t, err := sumUp(archive, p.console)
		if err == nil {
			row(t, disk.Escape(archive.Name))
			sum.Entries, sum.Content, sum.Packed = sum.Entries+t.Entries, sum.Content+t.Content, sum.Packed+t.Packed
		}
		return err
	})
	if rows > 1 {
		row(sum, "(total)")
	}
	return cmp.Or(out.Flush(), err)
}

func sumUp(archive *disk.Archive, c *console) (t disk.Totals, err error) {
	err = archive.List(nil, c, func(h *tarc.Header) error {
		if t.Entries++; h.Kind == tarc.File {
			t.Content += h.Size
		}
		return nil
	})
	t.Packed = archive.Size()
	return t, err
}
