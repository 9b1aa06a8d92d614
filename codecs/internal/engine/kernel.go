package engine

import (
	"math/bits"
)

// The hot loops, in plain Go. kernel_amd64.s has their twins.

// Odd 64-bit constants that scatter contexts over the table.
const (
	subtreeSalt = 0x9E3779B97F4A7C15
	inputSalt   = 0x632BE59BD9B4E019
	spread      = 0xD6E8FEB86659FD93
)

// selectGeneric gives each context one of two neighbouring buckets: the one
// that has its check value, or else the less used, emptied.
func selectGeneric(m *Model, contexts []uint64, salt uint64) {
	t := m.table.buckets
	for i, c := range contexts {
		salt += inputSalt
		h := (c ^ salt) * spread
		check := Cell(h>>8) | 1
		b, other := &t[h>>m.shift], &t[h>>m.shift^1]
		if b[0] != check && (other[0] == check || other[1]&MaxCount < b[1]&MaxCount) {
			b = other
		}
		m.read[i], m.write[i], m.cells[i] = b, b, check
	}
	for i, b := range m.read[:len(contexts)] {
		if b[0] != m.cells[i] {
			*b = Bucket{m.cells[i]}
		}
	}
}

// sets returns the chosen weight sets, cut to the inputs in use.
func (m *Model) sets() (a, b, c []Weight) {
	n := m.config.Contexts + m.config.Given
	return m.weights[m.chosen[0]:][:n], m.weights[m.chosen[1]:][:n], m.weights[m.chosen[2]:][:n]
}

// dot gathers the node's cells and returns their weighted sum.
func (m *Model) dot(node int) int32 {
	a, b, c := m.sets()
	var sum int32
	for i := range a {
		cell := m.read[i][node&15]
		m.cells[i] = cell
		estimate := int32(int16(cell)) * total(a[i].Estimate, b[i].Estimate, c[i].Estimate)
		residual := int32(cell) >> 16 * total(a[i].Residual, b[i].Residual, c[i].Residual)
		sum += (estimate + residual) >> 8
	}
	return sum >> 10
}

func total(a, b, c int16) int32 {
	return int32(saturate(int32(saturate(int32(a)+int32(b))) + int32(c)))
}

// The usual constants of a 32-bit linear congruential generator.
const (
	randomMultiplier = 1664525
	randomIncrement  = 1013904223
)

// learn moves the weights and each cell towards the bit.
func (m *Model) learn(node, bit int) {
	m.random = m.random*randomMultiplier + randomIncrement
	m.ticks++
	// The error is cut to 1/64 with a random offset, so that small errors add
	// up rightly on average although weights and cells have only 16 bits.
	err := (int32(bit)<<16 - m.p[node] + int32(m.random>>22)) >> 10
	sign, step, limit := int32(2*bit-1), (err*m.rate+2)>>2, countLimit[m.random>>17&31]
	a, b, c := m.sets()
	for i := range a {
		cell := m.cells[i]
		low, residual := int32(int16(cell)), int32(cell)>>16
		de, dr := (low*step+1<<14)>>15, (residual*step+1<<14)>>15
		a[i].add(de, dr)
		b[i].add(de, dr)
		c[i].add(de, dr)

		count := low & MaxCount
		move := int32(m.steps[(low>>4*sign+2048)>>5&127<<4|count])
		low += move & 0xFFFF * sign
		if count < min(limit, m.limits[i]) {
			low++
		}
		residual += move >> 16 * err
		m.write[i][node&15] = Cell(uint16(saturate(residual)))<<16 | Cell(uint16(saturate(low)))
	}
}

func (w *Weight) add(estimate, residual int32) {
	w.Estimate = saturate(int32(w.Estimate) + estimate)
	w.Residual = saturate(int32(w.Residual) + residual)
}

func saturate(x int32) int16 { return int16(max(-1<<15, min(1<<15-1, x))) }

// walkGeneric codes the bits from a node on, as long as the nodes are inner
// ones and the coder has no settled bits to shift out. It returns the node reached.
func walkGeneric(m *Model, c *Coder, node int, inner uint32, path uint64) int {
	first := m.chosen
	for {
		level := bits.Len(uint(node)) - 1
		for s, ahead := range [Selectors]int{level, level + Levels*int(m.Shifts[node]), level} {
			m.chosen[s] = first[s] + ahead*m.stride
		}
		m.p[node] = Squash(max(-MaxLogit, min(MaxLogit, m.dot(node))))
		bit := c.narrow(int(path<<level>>63), m.p[node])
		m.learn(node, bit)
		if node = 2*node + bit; c.settled() || inner>>node&1 == 0 {
			m.chosen = first
			return node
		}
	}
}
