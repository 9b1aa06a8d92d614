package deflate

import "math"

// Encoders such as zopfli and 7-Zip look for the tokens that take the fewest
// bits. A plan does too, with the block's own codes as prices. It lists the
// matches at each position of a stretch of text, and works out backwards the
// least that the rest of the stretch costs from each. The guess is the token
// that begins the cheapest way, and its lead over the next says how sure that is.

const (
	planSize = 4096 // positions that one plan serves
	planTail = 512  // and those after them, so that its end does not sway it

	maxPlanDepth = 512
	maxOffers    = 8 // at a position: the last is replaced by longer ones

	// noWord is the price of a symbol that the block has no word for.
	noWord = 24

	maxLead        = 7
	planSituations = (maxLead + 1) * 4 * 2
)

type plan struct {
	start, end int // the positions that it serves
	horizon    int // the position that its ways lead to

	textPrices     [textSymbols]int32
	lengthPrices   [maxMatch + 1]int32
	distancePrices [distanceSymbols]int32

	// For each position, ever longer and further matches up to a noToken.
	offers [planSize + planTail][maxOffers + 1]token
	rest   [planSize + planTail + 1]int32
}

// price takes the prices from a block's codes.
func (p *plan) price(h *header) {
	wordPrice := func(lengths []uint8, symbol int) int32 {
		if symbol >= len(lengths) || lengths[symbol] == 0 {
			return noWord
		}
		return int32(lengths[symbol])
	}
	for symbol := range p.textPrices {
		p.textPrices[symbol] = wordPrice(h.text(), symbol)
	}
	for symbol := range p.distancePrices {
		p.distancePrices[symbol] = wordPrice(h.distance(), symbol) + int32(max(symbol/2-1, 0))
	}
	for n := minMatch; n <= maxMatch; n++ {
		symbol, extra := match(n, 1).lengthSymbol()
		p.lengthPrices[n] = p.textPrices[symbol] + int32(extra)
	}
}

// reprice makes the plan follow the codes of a block that starts here. A plan
// that is mostly ahead is kept, or tiny blocks would each cost a whole one.
func (p *parser) reprice(h *header) {
	p.plan.price(h)
	if p.pos-p.plan.start >= planSize/4 {
		p.plan.end = 0
	}
}

func (p *parser) makePlan() {
	plan := &p.plan
	plan.start, plan.end = p.pos, p.pos+planSize
	plan.horizon = min(plan.end+planTail, p.end)
	for pos := plan.start; pos < plan.horizon; pos++ {
		p.listOffers(&plan.offers[pos-plan.start], pos)
	}
	plan.rest[plan.horizon-plan.start] = 0
	for pos := plan.horizon - 1; pos >= plan.start; pos-- {
		i := pos - plan.start
		least, n := plan.textPrices[p.text[uint16(pos)]]+plan.rest[i+1], minMatch
		for _, t := range &plan.offers[i] {
			if t == noToken {
				break
			}
			symbol, _ := t.distanceSymbol()
			for price := plan.distancePrices[symbol]; n <= t.length(); n++ {
				least = min(least, price+plan.lengthPrices[n]+plan.rest[i+n])
			}
		}
		plan.rest[i] = least
	}
}

// listOffers finds the matches at pos that are longer than all nearer ones.
func (p *parser) listOffers(offers *[maxOffers + 1]token, pos int) {
	p.prepare(pos)
	limit, count := min(maxMatch, p.plan.horizon-pos), 0
	p.floor = max(pos-p.reach, 0)
	if limit >= minMatch {
		offers[0] = p.findThree(pos, threeDepth)
		count = digit(offers[0] != noToken)
	}
	for at, tries, best := pos, p.depth, minMatch; best < limit; {
		if at, tries = p.seek(&p.long, at, tries, best-3, uint32(p.load(pos+best-3)), math.MaxUint32); at < 0 {
			break
		}
		if n := p.common(at, pos, limit); n > best {
			if count == maxOffers || count > 0 && offers[count-1].distance() >= pos-at {
				count--
			}
			offers[count], best = match(n, pos-at), n
			count++
		}
	}
	offers[count] = noToken
}

func (p *parser) followPlan() guess {
	plan := &p.plan
	if p.pos >= plan.end {
		p.makePlan()
	}
	i := p.pos - plan.start
	g := guess{first: literal}
	least := plan.textPrices[p.text[uint16(p.pos)]] + plan.rest[i+1]
	next, n := least+maxLead, minMatch
	for _, t := range &plan.offers[i] {
		if t == noToken {
			break
		}
		symbol, _ := t.distanceSymbol()
		for ; n <= t.length(); n++ {
			switch cost := plan.distancePrices[symbol] + plan.lengthPrices[n] + plan.rest[i+n]; {
			case cost <= least:
				g.first, g.second, least, next = match(n, t.distance()), g.first, cost, least
			case cost <= next:
				g.second, next = match(n, t.distance()), cost
			}
		}
	}
	shape := 0
	switch {
	case g.first == literal:
	case g.second == literal:
		shape = 1
	case g.second.length() < g.first.length():
		shape = 2
	default:
		shape = 3
	}
	g.situation = planned + (int(min(next-least, maxLead))*4+shape)*2
	if max(g.first.length(), g.second.length()) > 4 {
		g.situation++
	}
	return g
}
