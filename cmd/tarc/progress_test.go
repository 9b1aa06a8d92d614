package main

import (
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/internal/meter"
)

func TestProgressKeepsItsFieldsWholeAndStill(t *testing.T) {
	const size = `[\d.]+ [KMG]?i?B`
	whole := regexp.MustCompile(`^( *\d+%( \[[=> ]+\])?)?( *` + size + `( of 1000.00 MiB)?)?( +` + size + `/s)?( +[\dhms?]+ left)?$`)
	for _, total := range []int64{0, 1000 << 20} {
		for width := 1; width < 120; width++ {
			synctest.Test(t, func(t *testing.T) {
				c := &console{}
				c.Expect(total)
				first := c.bar.line(width)
				for step := int64(1000); step < 500<<20; step *= 5 {
					time.Sleep(time.Second)
					c.Advance(step)
					line := c.bar.line(width)
					if len(line) > width || len(line) != len(first) || strings.Index(line, "]") != strings.Index(first, "]") ||
						!whole.MatchString(line) || width > 10 && line == "" {
						t.Fatalf("in %d columns, %q follows %q", width, line, first)
					}
				}
			})
		}
	}
}

func TestProgressMovesUntilTheEnd(t *testing.T) {
	c, cmd := &console{}, &cobra.Command{}
	cmd.SetContext(t.Context())
	c.followPacking(cmd, &disk.Job{})
	c.Expect(2000)
	want := func(percent string) {
		t.Helper()
		if got := c.bar.line(4); got != percent {
			t.Errorf("got %q, want %q", got, percent)
		}
	}
	c.Advance(1000) // a block whose codec told nothing
	meter.Advance(cmd.Context(), meter.Packing, 1000)
	want(" 75%")
	meter.Advance(cmd.Context(), meter.Unpacking, 1000)
	want(" 99%")
	c.Advance(1000)
	want("100%")
}
