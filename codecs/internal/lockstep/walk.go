package lockstep

import "math/bits"

// Lowest returns the first lane of a set that is not empty.
func Lowest(set uint32) int { return bits.TrailingZeros32(set) % MaxLanes }

// stepPlain is Step. All lanes are predicted and coded before any learns, which
// is what lets the assembly overlap them.
func stepPlain(m *Model, c *Coder, lanes *Lanes, fresh, active uint32, k *constants) (deeper uint32) {
	for left := fresh; left != 0; left &= left - 1 {
		m.begin(&lanes[Lowest(left)], k)
	}
	if active == 0 {
		return 0
	}
	m.random = m.random*randomMultiplier + randomIncrement
	for left := active; left != 0; left &= left - 1 {
		m.probe(&lanes[Lowest(left)], &k.raised[m.random>>28], k.weakest[m.random>>24&15], k)
	}
	for left := active; left != 0; left &= left - 1 {
		l := &lanes[Lowest(left)]
		m.predict(l)
		c.child(l)
		next := m.children[l.node*(Children+1)+l.child]
		if l.next, l.Symbol = uint32(next), uint32(^next); next >= 0 {
			deeper |= left & -left
			l.depth = min(l.depth+1, guessDepths-1)
		}
	}
	noise := int32(m.random<<8)>>(32-noiseBits) | 1 // odd, so that its mean is zero
	for left := active; left != 0; left &= left - 1 {
		m.learn(&lanes[Lowest(left)], noise)
	}
	return deeper
}

// begin hashes a lane's contexts, and puts it at the root.
func (m *Model) begin(l *Lane, k *constants) {
	for i := range m.contexts {
		hash := k.seeds[i]
		for term := range m.picks {
			hash = (hash + l.Features[m.picks[term][i]%Features]) * hashMultiplier
		}
		l.contexts[i], l.awake[i] = hash^hash>>16, 0xFFFF
	}
	l.next, l.depth = 0, 0
}

// probe chooses for each context the bucket to read and the one to write. A
// context may have either of a pair, which share a cache line. If it has neither,
// it takes the less used, unless that has been used more than weakest. Here from
// and to count buckets; the assembly counts bytes.
func (m *Model) probe(l *Lane, raised *[16]uint8, weakest uint16, k *constants) {
	l.node = l.next
	for i := range m.contexts {
		hash := l.contexts[i] + l.node*nodeMultiplier
		check, count := uint16(hash<<4), uint16(0)
		l.from[i], l.to[i] = zeroBucket, spareBucket
		if l.awake[i] != 0 {
			slot := 2 * max(hash>>m.shift, firstPair)
			least, other := claim(&m.table[slot], check), claim(&m.table[slot+1], check)
			if other < least {
				slot, least = slot+1, other
			}
			if least <= int(weakest) {
				l.to[i] = slot
			}
			if least < 0 {
				l.from[i], count = slot, uint16(m.table[slot][Children])&15
			} else {
				l.awake[i] = m.eager[i]
			}
		}
		l.rates[i] = m.floors[i] + uint16(uint32(k.fading[count])*uint32(m.boosts[i])>>8)
		l.tags[i] = check | uint16(raised[count])
	}
}

// claim returns -1 if a bucket has the check, and otherwise its count.
func claim(b *bucket, check uint16) int {
	if tag := uint16(b[Children]); tag&^15 != check {
		return int(tag & 15)
	}
	return -1
}

func saturate(v int32) int32 { return max(minLogit, min(v, -minLogit-1)) }

// predict fills in the odds of the children, and the running sums of their frequencies.
func (m *Model) predict(l *Lane) {
	var logits [Children + 1]int32
	for child, v := range &m.biases[l.node] {
		logits[child] = int32(v)
	}
	for i := range m.contexts {
		if l.from[i] == zeroBucket {
			continue
		}
		b := &m.table[l.from[i]]
		for child := range Children {
			logits[child] = saturate(logits[child] + int32(b[child]))
		}
	}
	if m.guessRate != 0 {
		place := 2 * l.depth
		if l.Guesses[0].Path&15 == l.Guesses[1].Path&15 {
			place++
		}
		for i, g := range l.Guesses {
			l.weights[i] = g.Kind*weightsPerKind + place
			logits[g.Path&15] = saturate(logits[g.Path&15] + m.weights[l.weights[i]]>>16)
		}
	}
	highest, total := logits[0], uint32(0)
	for _, v := range logits[1:Children] {
		highest = max(highest, v)
	}
	for child, v := range logits[:Children] {
		odds := power(uint32(min(highest-v, maxGap)))
		l.odds[child], total = uint16(odds), total+odds
	}
	l.odds[Children] = 0
	scale, sum := oddsTotal<<16/total, uint16(0)
	for child := range l.odds {
		l.odds[child] = uint16(uint32(l.odds[child]) * scale >> 16)
		sum += l.odds[child] + 1
		l.sums[child] = sum
	}
}

// child codes a lane's child. Only a damaged code gives the sixteenth.
func (c *Coder) child(l *Lane) {
	if !c.decoding {
		l.child, l.Path = uint32(l.Path&15), l.Path>>4
		frequency := uint32(l.odds[l.child]) + 1
		c.events[c.count] = (uint32(l.sums[l.child])-frequency)<<16 | frequency
		c.count++
		return
	}
	unit := c.width >> certainBits
	point, child := uint16(c.value/unit%Certain), 0
	for child < Children && l.sums[child] <= point {
		child++
	}
	frequency := uint64(l.odds[child]) + 1
	c.value, c.width = c.value-unit*(uint64(l.sums[child])-frequency), unit*frequency
	if l.child = uint32(child); c.width < 1<<32 {
		c.topUp()
	}
}

// learn moves every logit that took part against its error.
func (m *Model) learn(l *Lane, noise int32) {
	var errors, noisy [Children + 1]int32
	for child := range Children {
		errors[child] = -int32(l.odds[child])
	}
	if l.child < Children { // they add up to zero
		errors[l.child] += int32(l.sums[Children]) - (Children + 1)
	}
	for child, e := range errors {
		noisy[child] = saturate(e + noise)
	}
	move(&m.biases[l.node], &m.biases[l.node], &noisy, int32(m.biasRate))
	for i := range m.contexts {
		if l.to[i] != spareBucket {
			to := &m.table[l.to[i]]
			move(to, &m.table[l.from[i]], &noisy, int32(l.rates[i]))
			to[Children] = int16(l.tags[i])
		}
	}
	if m.guessRate == 0 {
		return
	}
	for i := range l.Guesses {
		g := &l.Guesses[i]
		m.weights[l.weights[i]] += 2 * m.guessRate * errors[g.Path&15]
		if uint32(g.Path&15) == l.child {
			g.Path = Path(int64(g.Path) >> 4)
		} else {
			g.Path = NoPath
		}
	}
}

func move(to, from *bucket, errors *[Children + 1]int32, rate int32) {
	for child := range Children {
		to[child] = int16(saturate(int32(from[child]) + (errors[child]*rate+Certain/2)>>certainBits))
	}
}
