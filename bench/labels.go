package main

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// labels is a plotter that names each mark where there is room. The library's
// own puts every label at one offset, and so on top of its neighbours.
type labels []mark

// Plot implements plot.Plotter.
func (marks labels) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	space := labelSpace{panel: c.Rectangle}
	var dots, ladder []vg.Point
	for i, m := range marks {
		if dots = append(dots, vg.Point{X: x(m.X), Y: y(m.Y)}); m.onLadder {
			ladder = append(ladder, dots[i])
		}
		space.taken = append(space.taken, around(dots[i], vg.Point{X: dotRadius + 1, Y: dotRadius + 1}))
	}
	for i := 1; i < len(ladder); i++ {
		space.takeLine(ladder[i-1], ladder[i])
	}
	for i, m := range marks {
		style := textStyle(9, m.colour)
		box, edge := space.place(dots[i], style.Rectangle(m.label).Size().Scale(0.5))
		if length(edge.Sub(dots[i])) > 3*dotRadius {
			c.StrokeLines(draw.LineStyle{Color: m.colour, Width: 0.3}, []vg.Point{dots[i], edge})
		}
		c.FillText(style, box.Min, m.label)
	}
}

func length(p vg.Point) vg.Length { return vg.Length(math.Hypot(p.X.Points(), p.Y.Points())) }

func around(centre, half vg.Point) vg.Rectangle {
	return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
}

// overlap returns the area that a and b share.
func overlap(a, b vg.Rectangle) vg.Length {
	return max(min(a.Max.X, b.Max.X)-max(a.Min.X, b.Min.X), 0) * max(min(a.Max.Y, b.Max.Y)-max(a.Min.Y, b.Min.Y), 0)
}

// A labelSpace finds room for labels in a panel.
type labelSpace struct {
	panel vg.Rectangle
	taken []vg.Rectangle
}

func (s *labelSpace) takeLine(from, to vg.Point) {
	way := to.Sub(from)
	for at := vg.Length(dotRadius); at < length(way); at += dotRadius {
		s.taken = append(s.taken, around(from.Add(way.Scale(at/length(way))), vg.Point{X: 1.5, Y: 1.5}))
	}
}

// place takes the nearest spot around a dot where a label, of twice the size
// half, covers the least. It also returns the point of its edge that faces the dot.
func (s *labelSpace) place(dot, half vg.Point) (best vg.Rectangle, edge vg.Point) {
	least := vg.Length(math.Inf(1))
	for _, gap := range []vg.Length{5, 12, 20, 29} {
		for _, way := range []vg.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {X: 1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: 1}, {X: -1, Y: -1}} {
			near := dot.Add(way.Scale(gap / length(way)))
			box := around(near.Add(vg.Point{X: way.X * half.X, Y: way.Y * half.Y}), half)
			penalty := gap/3 + 4*half.X*half.Y - overlap(box, s.panel)
			for _, other := range s.taken {
				penalty += overlap(box, other)
			}
			if penalty < least-0.01 {
				least, best, edge = penalty, box, near
			}
		}
	}
	s.taken = append(s.taken, best)
	return best, edge
}
