package main

import (
	"bytes"
	"image/color"
	"math"
	"strconv"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Measures, in points.
const (
	plotWidth, plotHeight = 780, 450
	margin, titleHeight   = 12, 44
	dotRadius             = 3
)

var (
	tarcColour = color.RGBA{0x0b, 0x62, 0xc4, 0xff}
	peerColour = color.RGBA{0x57, 0x60, 0x6a, 0xff}
	gridColour = color.RGBA{0xe4, 0xe8, 0xec, 0xff}
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length, c color.Color) text.Style {
	return text.Style{Color: c, Font: sans(size), Handler: plot.DefaultTextHandler}
}

// plot draws size against speed, as SVG.
func (sum summary) plot() ([]byte, error) {
	canvas := vgsvg.New(plotWidth, plotHeight)
	if err := sum.draw(draw.New(canvas)); err != nil {
		return nil, err
	}
	var svg bytes.Buffer
	_, err := canvas.WriteTo(&svg)
	// The font is not embedded. These others have the same widths.
	return bytes.ReplaceAll(svg.Bytes(), []byte("Liberation Sans"), []byte("Liberation Sans,Arial,Helvetica,sans-serif")), err
}

// draw fills c with two panels, packing and unpacking.
func (sum summary) draw(c draw.Canvas) error {
	c.SetColor(color.White)
	c.Fill(c.Path())
	c.FillText(textStyle(14, color.Black), vg.Point{X: margin, Y: c.Max.Y - 2*margin}, "Size against speed: "+sum.subject)
	c.FillText(textStyle(10, peerColour), vg.Point{X: margin, Y: c.Max.Y - titleHeight + 4},
		"One thread. Lower is smaller and right is faster. The line joins tarc's levels.")
	tiles := draw.Tiles{Rows: 1, Cols: 2, PadTop: titleHeight + margin, PadBottom: margin, PadLeft: margin, PadRight: margin, PadX: margin}
	for i, side := range []struct {
		heading string
		timeOf  func(mean) time.Duration
	}{
		{"Packing", func(r mean) time.Duration { return r.Pack.Wall }},
		{"Unpacking", func(r mean) time.Duration { return r.Unpack.Wall }},
	} {
		if marks := sum.marks(side.timeOf); marks != nil {
			p, err := newPanel(side.heading, marks)
			if err != nil {
				return err
			}
			p.Draw(tiles.At(c, i, 0))
		}
	}
	return nil
}

// A mark is a setting's dot: MB a second against bits a byte.
type mark struct {
	plotter.XY
	label    string
	colour   color.Color
	onLadder bool
}

func (sum summary) marks(timeOf func(mean) time.Duration) (marks []mark) {
	for _, r := range sum.means {
		if r.parallel {
			continue
		}
		at := plotter.XY{X: sum.bytes / 1e6 / timeOf(r).Seconds(), Y: sum.bitsPerByte(r)}
		m := mark{XY: at, label: r.name(), colour: peerColour, onLadder: r.level > 0}
		if r.isTarc() {
			m.colour = tarcColour
		}
		if r.level > 1 {
			m.label = r.flags
		}
		marks = append(marks, m)
	}
	return marks
}

func newPanel(heading string, marks []mark) (*plot.Plot, error) {
	var all, ladder plotter.XYs
	for _, m := range marks {
		if all = append(all, m.XY); m.onLadder {
			ladder = append(ladder, m.XY)
		}
	}
	dots, err := plotter.NewScatter(all)
	if err != nil {
		return nil, err
	}
	dots.GlyphStyleFunc = func(i int) draw.GlyphStyle {
		return draw.GlyphStyle{Color: marks[i].colour, Radius: dotRadius, Shape: draw.CircleGlyph{}}
	}
	line, err := plotter.NewLine(ladder)
	if err != nil {
		return nil, err
	}
	line.Color, line.Width = tarcColour, 1.5
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = gridColour, gridColour

	p := plot.New()
	p.Add(grid, line, dots, labels(marks))
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = heading, "MB a second", "bits a byte"
	p.Title.TextStyle.Font = sans(12)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
	}
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(speedTicks)
	room := max((p.Y.Max-p.Y.Min)/12, 0.05) // for the labels of the outermost dots
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = p.X.Min/2, p.X.Max*2, p.Y.Min-room, p.Y.Max+room
	return p, nil
}

// speedTicks marks 1 and 3 times each power of ten, so that a narrow range has some.
func speedTicks(low, high float64) (ticks []plot.Tick) {
	for decade := int(math.Floor(math.Log10(low))); math.Pow10(decade) <= high; decade++ {
		for _, digit := range []float64{1, 3} {
			if v := digit * math.Pow10(decade); v >= low && v <= high {
				ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'f', max(-decade, 0), 64)})
			}
		}
	}
	return ticks
}
