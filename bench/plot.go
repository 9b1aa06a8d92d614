package main

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"strconv"
	"time"
)

// The plot is two panels, packing and unpacking, that share the axis of size.
// All measures are in pixels.
const (
	plotWidth, plotHeight   = 1000, 560
	panelWidth, panelHeight = 440, 410
	panelLeft, panelTop     = 64, 92
	panelGap                = 36

	charWidth, lineHeight = 6.8, 13 // of a label, near enough for any sans-serif font
	dotRadius             = 4
)

const plotStyle = `text{font:12px system-ui,Helvetica,Arial,sans-serif;fill:#57606a}
.title{font-size:17px;font-weight:600;fill:#1f2328}.heading{font-size:14px;font-weight:600;fill:#1f2328}
.grid{stroke:#e4e8ec}.frame{fill:#fafbfc;stroke:#d0d7de}.leader{stroke:#afb8c1}
.ladder{fill:none;stroke:#0b62c4;stroke-width:2;stroke-linejoin:round}
circle{stroke:#fff}.peer{fill:#57606a}.tarc{fill:#0b62c4;font-weight:600}`

type point struct{ x, y float64 }

// A box is a rectangle, by its centre and half its sides.
type box struct{ centre, half point }

func (a box) overlap(b box) float64 {
	w := a.half.x + b.half.x - math.Abs(a.centre.x-b.centre.x)
	h := a.half.y + b.half.y - math.Abs(a.centre.y-b.centre.y)
	return max(min(w, 2*a.half.x, 2*b.half.x), 0) * max(min(h, 2*a.half.y, 2*b.half.y), 0)
}

// A scale maps the values from low to high onto pixels.
type scale struct{ low, high, from, to float64 }

func (s scale) at(v float64) float64 { return s.from + (v-s.low)/(s.high-s.low)*(s.to-s.from) }

// newScale makes a scale with room around the values.
func newScale(values []float64, from, to float64) scale {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		low, high = min(low, v), max(high, v)
	}
	margin := max(0.11*(high-low), 0.05)
	return scale{low - margin, high + margin, from, to}
}

// A canvas collects SVG elements.
type canvas struct{ bytes.Buffer }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(&c.Buffer, format, args...) }

func (c *canvas) text(p point, class, anchor, s string) {
	c.printf(`<text x="%.1f" y="%.1f" class="%s" text-anchor="%s">%s</text>`+"\n", p.x, p.y+4, class, anchor, html.EscapeString(s))
}

func (c *canvas) line(class string, points ...point) {
	c.printf(`<polyline class="%s" points="`, class)
	for _, p := range points {
		c.printf("%.1f,%.1f ", p.x, p.y)
	}
	c.WriteString("\"/>\n")
}

// plot draws size against speed, as SVG.
func (rep report) plot() []byte {
	var c canvas
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" role="img">`+"\n", plotWidth, plotHeight)
	c.printf("<title>Size against speed</title>\n<style>%s</style>\n", plotStyle)
	c.WriteString(`<rect width="100%" height="100%" rx="8" fill="#fff"/>` + "\n")
	c.text(point{panelLeft, 24}, "title", "start", "Size against speed: "+rep.subject())
	c.text(point{panelLeft, 46}, "", "start", "One thread. Lower is smaller and right is faster. The line joins tarc's levels.")
	c.printf(`<text transform="translate(20 %d) rotate(-90)" text-anchor="middle">bits a byte</text>`+"\n", panelTop+panelHeight/2)
	rep.panel(&c, panelLeft, "Packing", func(r result) time.Duration { return r.pack.time })
	rep.panel(&c, panelLeft+panelWidth+panelGap, "Unpacking", func(r result) time.Duration { return r.unpack.time })
	c.WriteString("</svg>\n")
	return c.Bytes()
}

func (rep report) panel(c *canvas, left float64, heading string, timeOf func(result) time.Duration) {
	var shown []result
	var speeds, sizes []float64
	for _, r := range rep.results {
		if !r.parallel {
			shown, sizes = append(shown, r), append(sizes, rep.bitsPerByte(r))
			speeds = append(speeds, math.Log10(float64(rep.total())/1e6/timeOf(r).Seconds()))
		}
	}
	if shown == nil {
		return
	}
	x, y := newScale(speeds, left, left+panelWidth), newScale(sizes, panelTop+panelHeight, panelTop)
	c.text(point{left, panelTop - 14}, "heading", "start", heading)
	c.axes(x, y)

	var dots, ladder []point
	for i, r := range shown {
		dots = append(dots, point{x.at(speeds[i]), y.at(sizes[i])})
		if r.level > 0 {
			ladder = append(ladder, dots[i])
		}
	}
	c.line("ladder", ladder...)
	space := newLabelSpace(box{point{left + panelWidth/2, panelTop + panelHeight/2}, point{panelWidth / 2, panelHeight / 2}}, dots, ladder)
	for i, r := range shown {
		class, label := "peer", r.name()
		if r.isTarc() {
			class = "tarc"
		}
		if r.level > 1 {
			label = r.flags
		}
		centre, edge := space.place(dots[i], label)
		if math.Hypot(edge.x-dots[i].x, edge.y-dots[i].y) > 3*dotRadius {
			c.line("leader", dots[i], edge)
		}
		c.printf(`<circle cx="%.1f" cy="%.1f" r="%d" class="%s"/>`+"\n", dots[i].x, dots[i].y, dotRadius, class)
		c.text(centre, class, "middle", label)
	}
}

// axes draws a panel's frame and grid. x holds logarithms.
func (c *canvas) axes(x, y scale) {
	c.printf(`<rect class="frame" x="%.0f" y="%.0f" width="%d" height="%d"/>`+"\n", x.from, y.to, panelWidth, panelHeight)
	c.text(point{(x.from + x.to) / 2, y.from + 36}, "", "middle", "MB a second")
	for decade := math.Floor(x.low); decade < x.high; decade++ {
		for _, digit := range []float64{1, 3} {
			if v := decade + math.Log10(digit); v > x.low && v < x.high {
				c.line("grid", point{x.at(v), y.from}, point{x.at(v), y.to})
				c.text(point{x.at(v), y.from + 14}, "", "middle", strconv.FormatFloat(math.Pow(10, v), 'f', int(max(-decade, 0)), 64))
			}
		}
	}
	step := roundStep((y.high - y.low) / 10)
	for v := math.Ceil(y.low/step) * step; v < y.high; v += step {
		c.line("grid", point{x.from, y.at(v)}, point{x.to, y.at(v)})
		if x.from == panelLeft {
			c.text(point{x.from - 8, y.at(v)}, "", "end", strconv.FormatFloat(v, 'f', int(max(-math.Floor(math.Log10(step)), 0)), 64))
		}
	}
}

// roundStep rounds up to 1, 2 or 5 times a power of ten.
func roundStep(least float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	for _, digit := range []float64{1, 2, 5} {
		if digit*unit >= least {
			return digit * unit
		}
	}
	return 10 * unit
}

// A labelSpace finds room for labels in a panel.
type labelSpace struct {
	panel box
	taken []box
}

func newLabelSpace(panel box, dots, ladder []point) *labelSpace {
	s := &labelSpace{panel: panel}
	for _, p := range dots {
		s.taken = append(s.taken, box{p, point{dotRadius + 2, dotRadius + 2}})
	}
	for i := 1; i < len(ladder); i++ {
		a, b := ladder[i-1], ladder[i]
		step := dotRadius / math.Hypot(b.x-a.x, b.y-a.y)
		for t := step; t < 1; t += step {
			s.taken = append(s.taken, box{point{a.x + t*(b.x-a.x), a.y + t*(b.y-a.y)}, point{2, 2}})
		}
	}
	return s
}

// place takes the nearest spot around a dot where a label covers the least. It
// returns the label's centre, and the point of its edge that faces the dot.
func (s *labelSpace) place(dot point, label string) (centre, edge point) {
	best := box{half: point{charWidth * float64(len(label)) / 2, lineHeight / 2.0}}
	least := math.Inf(1)
	for _, gap := range []float64{7, 16, 26, 38} {
		for _, way := range []point{{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {1, -1}, {1, 1}, {-1, -1}, {-1, 1}} {
			reach := gap / math.Hypot(way.x, way.y)
			near := point{dot.x + way.x*reach, dot.y + way.y*reach}
			b := box{point{near.x + way.x*best.half.x, near.y + way.y*best.half.y}, best.half}
			penalty := gap/2 + 4*b.half.x*b.half.y - b.overlap(s.panel)
			for _, other := range s.taken {
				penalty += b.overlap(other)
			}
			if penalty < least-0.01 {
				least, best, edge = penalty, b, near
			}
		}
	}
	s.taken = append(s.taken, best)
	return best.centre, edge
}
