package compat

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tarc-project/tarc"
)

func TestGoldenArchivesAreMended(t *testing.T) {
	files, err := os.ReadDir(filepath.Join(goldenDir, "mendable"))
	if err != nil || len(files) == 0 {
		t.Fatalf("there are none: %v", err)
	}
	for _, f := range files {
		stem, _, _ := strings.Cut(f.Name(), ".")
		data := load(t, "mendable/"+f.Name())
		var out bytes.Buffer
		damaged, err := tarc.Repair(t.Context(), &out, bytes.NewReader(data), int64(len(data)))
		if !damaged || err != nil || !bytes.Equal(out.Bytes(), load(t, "valid/"+stem+".tarc")) {
			t.Errorf("%s: damaged: %v, %v", f.Name(), damaged, err)
		}
	}
}
