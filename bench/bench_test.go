package main

import (
	"context"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

const sampleText = "../testdata/texts/en.txt"

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// runAndMatch runs r, and holds its page against a pattern.
func runAndMatch(t *testing.T, r request, pattern string) {
	t.Helper()
	if err := r.run(t.Context(), io.Discard); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(r.page); err != nil || !regexp.MustCompile("(?s)"+pattern).Match(got) {
		t.Errorf("the page does not match %s; error %v\n%s", pattern, err, got)
	}
}

func TestRunUpdatesThePage(t *testing.T) {
	dir := t.TempDir()
	r := request{page: filepath.Join(dir, "page.md")}
	if err := r.fillDefaults(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	write(t, r.page, "top\n<!-- bench:sizes -->\nstale\n<!-- /bench:sizes -->\nbottom\n")
	t.Run("sizes", func(t *testing.T) {
		r := r
		r.paths, r.sizes, r.only = []string{sampleText}, true, regexp.MustCompile("tarc -3")
		runAndMatch(t, r, `^top\n<!-- bench:sizes -->\s+\| file \| bytes \| tarc -3 \|.*\| en.txt \|.*-->\nbottom\n$`)
		r.only = regexp.MustCompile("tarc -1")
		runAndMatch(t, r, `\| bytes \| tarc -1 \| tarc -3 \|`)
		r.paths = []string{"main.go"}
		if err := r.run(t.Context(), io.Discard); err == nil {
			t.Error("the columns of one file were kept for another")
		}
	})
	t.Run("memory", func(t *testing.T) {
		r := r
		r.paths, r.memory, r.only = []string{sampleText}, true, regexp.MustCompile("-[15]")
		runAndMatch(t, r, `\| MiB \| -1 \| -5 \|.*declared \| \d+ \| \d+ \|`)
	})
	t.Run("folders", func(t *testing.T) {
		r := r
		write(t, filepath.Join(dir, "books", "a"), "some words")
		write(t, filepath.Join(dir, "logs", "b", "c"), "a line")
		r.data, r.keep = dir, filepath.Join(dir, "kept.json")
		r.folders, r.only = regexp.MustCompile("books|logs"), regexp.MustCompile("tarc -1")
		runAndMatch(t, r, `all in one run.*\| \(content\) \| 10 \| 6 \|.*logs: tarc -1`)
		r.folders, r.only = regexp.MustCompile("logs"), regexp.MustCompile("tarc -3")
		runAndMatch(t, r, `in 2 runs.*\| \*\*tarc -3\*\* \|  \| \d+ \|.*books: tarc -1`)
	})
	t.Run("changed folder", func(t *testing.T) {
		trip := folderTrip{folderSettings(r.tarc)[0], filepath.Join(t.TempDir(), "texts"), filepath.Join(dir, "archive")}
		write(t, filepath.Join(trip.folder, "a"), "before")
		_, packErr := trip.time(t.Context(), 1)
		write(t, filepath.Join(trip.folder, "a"), "after")
		want, _, err := digestTree(trip.folder)
		if err := errors.Join(packErr, err); err != nil {
			t.Fatal(err)
		}
		if err := trip.check(t.Context(), want); !errors.Is(err, errChanged) {
			t.Errorf("got %v, want %v", err, errChanged)
		}
	})
}

func TestTimesOfAnotherMachineAreRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "kept.json")
	write(t, path, `{"Machine": "another"}`)
	if _, err := loadRecord(path); err == nil {
		t.Error("they were accepted")
	}
}

func TestFetchKeepsWhatMatchesOrNothing(t *testing.T) {
	s := source{"set", func(_ context.Context, work string) (string, error) {
		for _, name := range []string{"a.txt", "b.bin", "deep/er/c"} {
			write(t, filepath.Join(work, "package", name), name)
		}
		return filepath.Join(work, "package"), nil
	}, []string{"*.txt", "deep", "missing"}}
	cache := t.TempDir()
	_, err := s.find(t.Context(), "", cache)
	if left, _ := os.ReadDir(cache); err == nil || len(left) > 0 {
		t.Fatalf("with a file missing: error %v, and the cache holds %v", err, left)
	}
	s.patterns = s.patterns[:2]
	path, err := s.find(t.Context(), "", cache)
	if err != nil {
		t.Fatal(err)
	}
	if _, size, err := digestTree(path); err != nil || size != int64(len("a.txt"+"deep/er/c")) {
		t.Errorf("got %d bytes, error %v", size, err)
	}
}

func TestMeansAreGeometric(t *testing.T) {
	folder := func(ours, theirs time.Duration) folderResult {
		took := func(d time.Duration, size int64) timedResult {
			c := cost{d * time.Second, 2 * d * time.Second, int64(d) << 20}
			return timedResult{result: result{size, c, c}}
		}
		return folderResult{Bytes: 8e6, Results: map[string]timedResult{"tarc -5": took(ours, 1e6), yardstick: took(theirs, 2e6)}}
	}
	rec := record{Folders: []folderResult{folder(1, 8), folder(16, 8)}}
	const want = "| **tarc -5** | 1.000 | 0.50 | 2.0 | 0.50 | 0.50 | 16 |"
	if got := rec.means(folderSettings("tarc")).table(); !strings.Contains(got, want) {
		t.Errorf("%q is missing from\n%s", want, got)
	}
}

func TestChangedContentIsAnError(t *testing.T) {
	if _, err := exec.LookPath("head"); err != nil {
		t.Skip("needs the program head")
	}
	lossy := setting{program: "head", pack: "-c 100 IN", unpack: "-c 100 PACKED"}
	if _, err := roundTrip(t.Context(), t.TempDir(), lossy, sampleText, nil); !errors.Is(err, errChanged) {
		t.Errorf("got %v, want %v", err, errChanged)
	}
}

func sampleSummary() summary {
	row := func(family, flags string, level int, size int64, pack, unpack time.Duration) mean {
		return mean{
			setting{family: family, flags: flags, level: level},
			result{size, cost{Wall: pack * time.Millisecond}, cost{Wall: unpack * time.Millisecond}},
		}
	}
	return summary{subject: "a<b", bytes: 1e6, means: []mean{
		row("tarc", "-1", 1, 300_000, 20, 10),
		row("tarc", "-9", 9, 210_000, 900, 900),
		row("quick", "-1", 0, 350_000, 30, 5),
		row("strong", "-9", 0, 200_000, 5000, 5000),
	}}
}

func TestLossesAreReported(t *testing.T) {
	sizes := sizeTable{inputs: []input{{"a<b", 1e6}}, columns: map[string][]int64{"tarc -9": {210_000}, "xz -9e": {200_000}}}
	got := sampleSummary().losses() + sizes.section(fileSettings("tarc"))
	for _, want := range []string{
		"Packs faster than every level that is at least as small: strong -9.",
		"Unpacks faster than every level that is at least as small: quick -1, strong -9.",
		"Is smaller than every level: strong -9.",
		"| 210,000 | **200,000** |",
		"on a<b (+5.0%).",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing from\n%s", want, got)
		}
	}
}

func TestPlotNamesEveryDot(t *testing.T) {
	for _, n := range []int{1, 4} {
		rep := sampleSummary()
		rep.means = rep.means[4-n:] // the last alone has no ladder
		svg, err := rep.plot()
		if err = errors.Join(err, xml.Unmarshal(svg, new(struct{}))); err != nil {
			t.Fatal(err)
		}
		for _, label := range []string{"tarc -1", "-9", "quick -1", "strong -9"}[4-n:] {
			if got := strings.Count(string(svg), ">"+label+"</text>"); got != 2 {
				t.Errorf("%s is in %d panels, want 2", label, got)
			}
		}
	}
}

func TestMarksAreSpeedAgainstSize(t *testing.T) {
	got := sampleSummary().marks(func(r mean) time.Duration { return r.Pack.Wall })[0]
	if got.X != 50 || got.Y != 2.4 || !got.onLadder {
		t.Errorf("tarc -1 is %+v, want 50 MB a second and 2.4 bits a byte, on the ladder", got)
	}
}
