package main

import (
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

func TestRunUpdatesThePage(t *testing.T) {
	page := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(page, []byte("top\n<!-- bench:sizes -->\nstale\n<!-- /bench:sizes -->\nbottom\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	r := request{paths: []string{sampleText}, sizes: true, only: regexp.MustCompile("tarc -[15]"), page: page}
	if err := r.run(t.Context(), io.Discard); err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile(page)
	want := regexp.MustCompile(`(?s)^top\n<!-- bench:sizes -->\s+\| file \| bytes \| tarc -1 \| tarc -5 \|.*\| en.txt \|.*-->\nbottom\n$`)
	if err != nil || !want.Match(got) {
		t.Errorf("the page is %s; error %v", got, err)
	}
}

func TestChangedContentIsAnError(t *testing.T) {
	if _, err := exec.LookPath("head"); err != nil {
		t.Skip("needs the program head")
	}
	lossy := setting{program: "head", pack: "-c 100 IN", unpack: "-c 100 PACKED"}
	if _, err := roundTrip(t.Context(), t.TempDir(), lossy, sampleText, 1); !errors.Is(err, errChanged) {
		t.Errorf("got %v, want %v", err, errChanged)
	}
}

func sampleReport() report {
	row := func(family, flags string, level int, size int64, pack, unpack time.Duration) result {
		return result{
			setting: setting{family: family, flags: flags, level: level}, size: size, sizes: []int64{size},
			pack: cost{time: pack * time.Millisecond}, unpack: cost{time: unpack * time.Millisecond},
		}
	}
	return report{inputs: []input{{"a<b", 1_000_000}}, results: []result{
		row("tarc", "-1", 1, 300_000, 20, 10),
		row("tarc", "-9", 9, 210_000, 900, 900),
		row("quick", "-1", 0, 350_000, 30, 5),
		row("strong", "-9", 0, 200_000, 5000, 5000),
	}}
}

func TestLossesAreReported(t *testing.T) {
	got := sampleReport().speed("plot.svg") + sampleReport().sizes()
	for _, want := range []string{
		"| **tarc -9** | 210,000 | 1.680 | 0.900 | 0.900 |",
		"Packs faster than every level that is at least as small: strong -9.",
		"Unpacks faster than every level that is at least as small: quick -1, strong -9.",
		"Is smaller than every level: strong -9.",
		"| 350,000 | **200,000** |",
		"on a<b (+5.0%).",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing from\n%s", want, got)
		}
	}
}

func TestPlotNamesEveryDot(t *testing.T) {
	for _, n := range []int{1, 4} {
		rep := sampleReport()
		rep.results = rep.results[4-n:] // the last alone has no ladder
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
	got := sampleReport().marks(func(r result) time.Duration { return r.pack.time })[0]
	if got.X != 50 || got.Y != 2.4 || !got.onLadder {
		t.Errorf("tarc -1 is %+v, want 50 MB a second and 2.4 bits a byte, on the ladder", got)
	}
}
