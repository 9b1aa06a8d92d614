package main

import (
	"io"
	"os"
	"strings"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// readPatterns returns the patterns in a file of -f.
func readPatterns(path string) ([]string, error) {
	if err := refuseStdout(path); err != nil {
		return nil, err
	}
	var data []byte
	var err error
	if path == disk.Stdio {
		path = "standard input"
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(path)
	}
	if err != nil {
		return nil, disk.Named(path, err)
	}
	patterns, err := splitPatterns(data)
	return patterns, disk.Named(path, err)
}

// splitPatterns takes a pattern from each line, however an editor has saved them.
func splitPatterns(data []byte) (patterns []string, err error) {
	const mark = "\ufeff"
	text := string(data)
	if text != mark+"\n" { // which is a search for the mark
		if text, err = disk.Text(data); err != nil {
			return nil, err
		}
	}
	if !strings.Contains(text, "\n") && strings.HasSuffix(text, "\r") {
		text = strings.ReplaceAll(text, "\r", "\r\n")
	}
	for line := range strings.Lines(text) {
		line = strings.TrimSuffix(line, "\n")
		patterns = append(patterns, line)
		// With its CR a pattern still matches, as in GNU grep, a whole line that has one.
		if bare, ok := strings.CutSuffix(line, "\r"); ok && bare != "" && !strings.HasSuffix(bare, `\`) {
			patterns = append(patterns, bare)
		}
	}
	return patterns, nil
}
