package main

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"
)

// A colorValue is the flag --color.
type colorValue struct{ always, auto bool }

func (v *colorValue) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.VarPF(v, "color", "", "mark matches in colour: always, never, or auto for a terminal").NoOptDefVal = "auto"
	other := flags.VarPF(v, "colour", "", "")
	other.NoOptDefVal, other.Hidden = "auto", true
	complete(cmd, "color", "always", "never", "auto")
}

func (*colorValue) Type() string   { return "WHEN" }
func (*colorValue) String() string { return "" }

func (v *colorValue) Set(when string) error {
	*v = colorValue{always: when == "always", auto: when == "auto"}
	if !v.always && !v.auto && when != "never" {
		return errors.New("want always, never or auto")
	}
	return nil
}

// A palette has the parameters of a terminal's colour for each part of grep's
// output. An empty one leaves its part plain.
type palette struct {
	selectedMatch, contextMatch string
	name, number, separator     string
	erase                       string // follows each change, to fill the line with the background
}

// palette returns GNU grep's colours, as GREP_COLORS changes them, or none.
func (v *colorValue) palette() palette {
	if !v.always && (!v.auto || !isTerminal(os.Stdout) || os.Getenv("TERM") == "dumb") {
		return palette{}
	}
	p := palette{"01;31", "01;31", "35", "32", "36", "\x1b[K"}
	for setting := range strings.SplitSeq(os.Getenv("GREP_COLORS"), ":") {
		part, color, _ := strings.Cut(setting, "=")
		if strings.Trim(color, "0123456789;") != "" {
			break
		}
		switch part {
		case "mt":
			p.selectedMatch, p.contextMatch = color, color
		case "ms":
			p.selectedMatch = color
		case "mc":
			p.contextMatch = color
		case "fn":
			p.name = color
		case "ln":
			p.number = color
		case "se":
			p.separator = color
		case "ne":
			p.erase = ""
		}
	}
	return p
}

// paint appends text in a colour.
func (p *palette) paint(b []byte, color string, text []byte) []byte {
	if color == "" {
		return append(b, text...)
	}
	b = append(append(append(append(b, "\x1b["...), color...), 'm'), p.erase...)
	return append(append(append(b, text...), "\x1b[m"...), p.erase...)
}
