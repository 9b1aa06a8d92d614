package main

import (
	"bytes"
	"cmp"
	"fmt"
	"path"

	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static/builtin"
)

// gainTable sets every layout in front of every back end.
func gainTable(l *lab) ([][]string, error) {
	files := []string{alice, asYouLik, lcet, paradise, book1, bible}
	backEnds := []backEnd{gzip, bzip2, ppmd8, cm}
	rows := [][]string{{"layout", "`--lang`"}, {"no transform", ""}}
	plain := map[backEnd]float64{}
	for _, b := range backEnds {
		bits, err := l.bits("", b, files...)
		if err != nil {
			return nil, err
		}
		plain[b], rows[0], rows[1] = bits, append(rows[0], string(b)), append(rows[1], fmt.Sprintf("%.3f", bits))
	}
	for _, language := range []string{"none", "en"} {
		for _, layout := range []string{"classic", "dense", "wrt", "wrt-lz", "m190"} {
			row := []string{"`" + layout + "`", language}
			for _, b := range backEnds {
				bits, err := l.bits("--layout "+layout+" --lang "+language, b, files...)
				if err != nil {
					return nil, err
				}
				row = append(row, fmt.Sprintf("%.3f (%s)", bits, change(bits, plain[b])))
			}
			rows = append(rows, row)
		}
	}
	return rows, nil
}

func wrtTable(l *lab) ([][]string, error) { return compare(l, wrtFigures) }

// m190Table adds how much of each text the dictionary lacks, since the paper's
// was made from other texts than ours.
func m190Table(l *lab) ([][]string, error) {
	rows, err := compare(l, m190Figures)
	if err != nil {
		return nil, err
	}
	rows[0] = append(rows[0], "words not in the dictionary")
	for i, f := range m190Figures {
		share, err := unknownShare(l, f.file)
		if err != nil {
			return nil, err
		}
		rows[i+1] = append(rows[i+1], fmt.Sprintf("%.1f%%", 100*share))
	}
	return rows, nil
}

// compare repeats published measurements: with the static dictionary alone, as
// the papers do, and with the text's own words added, as tarc does by default.
func compare(l *lab, figures []figure) ([][]string, error) {
	rows := [][]string{{"file", "layout", "back end", "published", "static alone", "`--lang en`"}}
	for _, f := range figures {
		files := []string{f.file}
		if f.file == wholeCalgary {
			files = calgary
		}
		row := []string{path.Base(f.file), cmp.Or(f.layout, "none"), string(f.backEnd), fmt.Sprintf("%.3f", f.bits)}
		for _, flags := range []string{" --lang en" + never, " --lang en"} {
			if flags = "--layout " + f.layout + flags; f.layout == "" {
				flags = ""
			}
			bits, err := l.bits(flags, f.backEnd, files...)
			if err != nil {
				return nil, err
			}
			row = append(row, fmt.Sprintf("%.3f (%s)", bits, change(bits, f.bits)))
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// wordsOf returns the words and numbers of a file, in small letters.
func wordsOf(l *lab, file string) ([][]byte, error) {
	src, err := l.read(file)
	var words [][]byte
	for src = bytes.ToLower(src); len(src) > 0; {
		size, kind := text.UTF8.Next(src)
		if kind == text.Word || kind == text.Number {
			words = append(words, src[:size])
		}
		src = src[size:]
	}
	return words, err
}

func unknownShare(l *lab, file string) (float64, error) {
	words, err := wordsOf(l, file)
	if err != nil {
		return 0, err
	}
	english, err := builtin.Dictionary("en")
	if err != nil {
		return 0, err
	}
	unknown := 0
	for _, word := range words {
		if _, ok := english.Lookup(word); !ok {
			unknown++
		}
	}
	return float64(unknown) / float64(len(words)), nil
}

// coreTable gives changes rather than sizes, since the back ends differ.
func coreTable(l *lab) ([][]string, error) {
	rows := [][]string{{""}}
	for _, f := range coreFigures[1:] {
		rows = append(rows, []string{f.name})
	}
	for column, file := range coreFiles {
		plain, err := l.bits("", cm, file)
		if err != nil {
			return nil, err
		}
		rows[0] = append(rows[0], path.Base(file))
		for i, f := range coreFigures[1:] {
			bits, err := l.bits("--layout classic"+f.flags, cm, file)
			if err != nil {
				return nil, err
			}
			cell := change(bits, plain)
			if f.bytes[column] > 0 {
				cell += " (" + change(f.bytes[column], coreFigures[0].bytes[column]) + ")"
			}
			rows[i+1] = append(rows[i+1], cell)
		}
	}
	return rows, nil
}
