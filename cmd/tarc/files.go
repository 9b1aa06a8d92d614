package main

import (
	"bufio"
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/internal/meter"
)

// convertEach packs each FILE into FILE.tarc, or unpacks it from there.
func (p *plain) convertEach(cmd *cobra.Command, paths []string) (err error) {
	s := disk.Singles{Job: &disk.Job{}, Unpack: p.decompress, Force: p.force, Remove: p.remove, Dictionaries: p.pack.dicts, Keys: p.keyFiles}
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

// expandEach stops at the first failure, since nothing in the output could mark a gap.
func (p *plain) expandEach(cmd *cobra.Command, paths []string) error {
	for _, path := range paths {
		if err := writeContents(cmd, p.console, &p.pack.readFlags, path, nil); err != nil || p.failures() > 0 {
			return err
		}
		p.resetProgress()
	}
	return nil
}

// readEach calls read for each archive, and goes on after one has failed.
func (p *plain) readEach(paths []string, read func(path string) error) error {
	if _, err := p.pack.options(p.console); err != nil { // once, and not for each archive
		return err
	}
	for _, path := range paths {
		if err := read(path); err != nil {
			p.Fail(err)
		}
	}
	return nil
}

func (p *plain) testEach(cmd *cobra.Command, paths []string) error {
	return p.readEach(paths, func(path string) error {
		return checkArchive(cmd, p.console, &p.pack.readFlags, archiveOperand{path: path})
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
	err := p.readEach(paths, func(path string) error {
		archive, err := p.pack.open(cmd, p.console, path, func(o *tarc.ReadOptions) { o.ListOnly, o.BareLinks = true, true })
		if err != nil {
			return err
		}
		defer archive.Close()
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
