package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These repeat constants of package lockstep, whose tests compare the twins.
const (
	minContexts, maxContexts = 3, 8
	laneShift, bucketShift   = 9, 5
	tagOffset                = 30
	guessSize, kindOffset    = 16, 8
	guessDepths              = 4
	noiseBits                = 10
	certainBits              = 15
	oddsTotal                = 1<<certainBits - 17
	nodeMultiplier           = 0x9E3779B1
	randomMultiplier         = 1664525
	randomIncrement          = 1013904223
)

type u8 = operand.U8

// step emits the function. Each phase is a short loop over the lanes, so that
// the processor can see several lanes at once.
func (g *generator) step() {
	g.coder, g.lanes = g.AllocLocal(8), g.AllocLocal(8)
	g.active, g.deeper = g.AllocLocal(8), g.AllocLocal(8)
	g.m, g.k = g.Load(g.Param("m"), g.GP64()), g.Load(g.Param("k"), g.GP64())
	g.MOVQ(g.Load(g.Param("c"), g.GP64()), g.coder)
	g.MOVQ(g.Load(g.Param("lanes"), g.GP64()), g.lanes)
	g.MOVL(operand.U32(0), g.deeper)
	g.table, g.contexts = g.load(g.model("table")), g.load(g.model("contexts"))

	g.Comment("Hash each fresh lane's contexts, and ask for their buckets at the root.")
	g.MOVL(g.Load(g.Param("fresh"), g.GP32()), g.active)
	g.CMPL(g.active, u8(0))
	g.JE(operand.LabelRef("begun"))
	g.eachLane("begin", g.active, func(l lane, _ reg.GPVirtual) { g.locate(l, g.begin(l)) })
	g.Label("begun")
	g.MOVL(g.Load(g.Param("active"), g.GP32()), g.active)
	g.CMPL(g.active, u8(0))
	g.JE(operand.LabelRef("done"))

	g.Comment("See which of the buckets are the contexts' own.")
	raised, weakest := g.draw()
	g.eachLane("probe", g.active, func(l lane, _ reg.GPVirtual) { g.probe(l, raised, weakest) })

	g.Comment("Add up the logits, and turn them into odds.")
	g.eachLane("predict", g.active, func(l lane, _ reg.GPVirtual) { g.softmax(l, g.sum(l)) })

	g.Comment("Code a child.")
	g.CMPB(field(g.load(g.coder), "Coder_decoding"), u8(0))
	g.JNE(operand.LabelRef("decoding"))
	g.encode()
	g.JMP(operand.LabelRef("coded"))
	g.Label("decoding")
	g.decode()
	g.Label("coded")

	g.Comment("Ask for the next step's buckets. They arrive while this step's learn.")
	g.CMPL(g.deeper, u8(0))
	g.JE(operand.LabelRef("located"))
	g.eachLane("locate", g.deeper, func(l lane, _ reg.GPVirtual) { g.locate(l, g.descend(l)) })
	g.Label("located")

	g.Comment("Move each logit towards the child that came.")
	biasRate := g.YMM()
	g.VPBROADCASTW(g.model("biasRate"), biasRate)
	noise := g.noise()
	g.eachLane("learn", g.active, func(l lane, _ reg.GPVirtual) { g.learn(l, biasRate, noise) })

	g.Label("done")
	g.Store(g.load32(g.deeper).As32(), g.Return("deeper"))
	g.VZEROUPPER()
	g.RET()
}

// begin returns the hashes of all eight contexts.
func (g *generator) begin(l lane) reg.VecVirtual {
	lower, upper := g.vector(l("Features")), g.vector(l("Features").Offset(32))
	hash := g.vector(g.constant("seeds"))
	for term := range 3 {
		picks, a, b := g.vector(g.model("picks").Offset(32*term)), g.YMM(), g.YMM()
		g.VPERMD(lower, picks, a)
		g.VPERMD(upper, picks, b)
		g.VBLENDVPS(picks, b, a, a)
		g.VPADDD(a, hash, hash)
		g.VPMULLD(g.constant("multipliers"), hash, hash)
	}
	top := g.YMM()
	g.VPSRLD(u8(16), hash, top)
	g.VPXOR(top, hash, hash)
	g.VMOVDQU(hash, l("contexts"))
	g.MOVL(operand.U32(0), l("next"))
	g.MOVL(operand.U32(0), l("depth"))
	g.VPCMPEQW(top.AsX(), top.AsX(), top.AsX())
	g.VMOVDQU(top.AsX(), l("awake"))
	return hash
}

// descend returns the hashes of the contexts at the next node.
func (g *generator) descend(l lane) reg.VecVirtual {
	g.PREFETCHT0(g.element("biases", l("next"), bucketShift))
	g.PREFETCHT0(g.element("children", l("next"), 6))
	g.CMPL(l("depth"), u8(guessDepths-1)) // carries if it is less
	g.ADCL(u8(0), l("depth"))
	salt, hash := g.GP32(), g.YMM()
	g.IMUL3L(operand.I32(nodeMultiplier-1<<32), l("next"), salt)
	g.VMOVD(salt, hash.AsX())
	g.VPBROADCASTD(hash.AsX(), hash)
	g.VPADDD(l("contexts"), hash, hash)
	return hash
}

// locate turns hashes into slots and checks.
func (g *generator) locate(l lane, hash reg.VecVirtual) {
	slots, shift, upper := g.YMM(), g.XMM(), g.XMM()
	g.VMOVQ(g.model("shift"), shift)
	g.VPSRLD(shift, hash, slots)
	g.VPMAXUD(g.constant("firsts"), slots, slots)
	g.VPSLLD(u8(bucketShift+1), slots, slots)
	awake := g.YMM()
	g.VPMOVSXWD(l("awake"), awake)
	g.VPAND(awake, slots, slots)
	g.VMOVDQU(slots, l("slots"))
	g.VPAND(g.constant("checkMasks"), hash, hash)
	g.VEXTRACTI128(u8(1), hash, upper)
	g.VPACKUSDW(upper, hash.AsX(), upper)
	g.VPSLLW(u8(4), upper, upper)
	g.VMOVDQU(upper, l("checks"))
	g.eachContext(func(i int) { g.PREFETCHT0(g.bucket(l("slots").Offset(4 * i))) })
}

// draw returns this step's rows of the tables that depend on chance.
func (g *generator) draw() (raised, weakest reg.VecVirtual) {
	random, chance := g.GP64(), g.GP64()
	g.IMUL3L(operand.U32(randomMultiplier), g.model("random"), random.As32())
	g.ADDL(operand.U32(randomIncrement), random.As32())
	g.MOVL(random.As32(), g.model("random"))
	g.SHRL(u8(24), random.As32())
	g.MOVL(random.As32(), chance.As32())
	g.ANDL(operand.U32(0xF0), chance.As32())
	g.ANDL(u8(15), random.As32())
	raised, weakest = g.XMM(), g.XMM()
	g.VMOVDQU(g.constant("raised").Idx(chance, 1), raised)
	g.VPBROADCASTW(g.constant("weakest").Idx(random, 2), weakest)
	return raised, weakest
}

// probe works on all contexts at once, a tag to each word of a vector.
func (g *generator) probe(l lane, raised, weakest reg.VecVirtual) {
	tags, second, zero := g.XMM(), g.XMM(), g.XMM()
	g.VPXOR(zero, zero, zero)
	g.VPXOR(tags, tags, tags)
	g.VPXOR(second, second, second)
	g.eachContext(func(i int) {
		pair := g.bucket(l("slots").Offset(4 * i))
		g.VPINSRW(u8(i), pair.Offset(tagOffset), tags, tags)
		g.VPINSRW(u8(i), pair.Offset(1<<bucketShift+tagOffset), second, second)
	})

	// A bucket's claim is -1 if it is the context's own, and otherwise its count.
	claim := func(tags reg.VecVirtual) reg.VecVirtual {
		own, count := g.XMM(), g.XMM()
		g.VPXOR(l("checks"), tags, own)
		g.VPSRLW(u8(4), own, own)
		g.VPCMPEQW(zero, own, own)
		g.VPAND(g.constant("countMask"), tags, count)
		g.VPOR(own, count, count)
		return count
	}
	least, other, takesSecond := claim(tags), claim(second), g.XMM()
	g.VPCMPGTW(other, least, takesSecond)
	g.VPMINSW(other, least, least)
	g.VPBLENDVB(takesSecond, second, tags, tags)

	own, count, refused, awake := g.XMM(), g.XMM(), g.XMM(), g.XMM()
	g.VMOVDQU(l("awake"), awake)
	g.VPCMPGTW(least, zero, own)
	g.VPAND(awake, own, own)
	g.VPAND(g.constant("countMask"), tags, count)
	g.VPAND(own, count, count)
	g.VPCMPGTW(weakest, least, refused)
	g.VPCMPEQW(zero, awake, zero)
	g.VPOR(zero, refused, refused)
	g.VPOR(g.model("eager"), own, zero)
	g.VPAND(zero, awake, awake)
	g.VMOVDQU(awake, l("awake"))

	slots, mask := g.YMM(), g.YMM()
	g.VPMOVSXWD(takesSecond, slots)
	g.VPAND(g.constant("spares"), slots, slots) // which is also the size of a bucket
	g.VPOR(l("slots"), slots, slots)
	g.VPMOVSXWD(own, mask)
	g.VPAND(slots, mask, mask)
	g.VMOVDQU(mask, l("from"))
	g.VPMOVSXWD(refused, mask)
	g.VBLENDVPS(mask, g.constant("spares"), slots, slots)
	g.VMOVDQU(slots, l("to"))

	rates := g.XMM()
	g.VPOR(g.constant("highZero"), count, count)
	g.VMOVDQU(g.constant("fading"), rates)
	g.VPSHUFB(count, rates, rates)
	g.VPSLLW(u8(8), rates, rates)
	g.VPMULHUW(g.model("boosts"), rates, rates)
	g.VPADDW(g.model("floors"), rates, rates)
	g.VMOVDQU(rates, l("rates"))
	g.VPSHUFB(count, raised, tags)
	g.VPOR(l("checks"), tags, tags)
	g.VMOVDQU(tags, l("tags"))
}

// ifGuessing emits body, to be run if the Model heeds guesses.
func (g *generator) ifGuessing(body func()) {
	done := g.newLabel("guessed")
	g.CMPL(g.model("guessRate"), u8(0))
	g.JE(operand.LabelRef(done))
	body()
	g.Label(done)
}

// firstChild returns the child with which a path starts.
func (g *generator) firstChild(path operand.Op) reg.GPVirtual {
	child := g.load32(path)
	g.ANDL(u8(15), child.As32())
	return child
}

// sum returns the logits of the node's children.
func (g *generator) sum(l lane) reg.VecVirtual {
	node := g.load32(l("next")).As32()
	g.MOVL(node, l("node"))
	logits := g.vector(g.element("biases", node, bucketShift))
	g.eachContext(func(i int) { g.VPADDSW(g.bucket(l("from").Offset(4*i)), logits, logits) })
	g.ifGuessing(func() {
		children := [2]reg.GPVirtual{g.firstChild(l("Guesses")), g.firstChild(l("Guesses").Offset(guessSize))}
		place := g.GP64()
		g.MOVL(children[0].As32(), place.As32())
		g.XORL(children[1].As32(), place.As32())
		g.CMPL(place.As32(), u8(1)) // carries if they agree
		g.MOVL(l("depth"), place.As32())
		g.ADCL(place.As32(), place.As32())
		weights := g.load(g.model("weights"))
		for i, child := range children {
			index, weight := g.load32(l("Guesses").Offset(i*guessSize+kindOffset)), g.YMM()
			g.LEAL(operand.Mem{Base: place, Index: index, Scale: 2 * guessDepths}, index.As32())
			g.MOVL(index.As32(), l("weights").Offset(4*i))
			g.VPBROADCASTW(operand.Mem{Base: weights, Index: index, Scale: 4, Disp: 2}, weight)
			g.SHLL(u8(bucketShift), child.As32())
			g.VPAND(g.constant("only").Idx(child, 1), weight, weight)
			g.VPADDSW(weight, logits, logits)
		}
	})
	return logits
}

// softmax stores 2 to the power of each logit's gap to the highest, and the
// scale that makes those add up to oddsTotal.
func (g *generator) softmax(l lane, logits reg.VecVirtual) {
	gaps, least := logits, g.YMM()
	g.VPXOR(g.constant("signs"), logits, gaps) // unsigned, and the highest logit lowest
	g.VPOR(g.constant("last"), gaps, gaps)
	g.VEXTRACTI128(u8(1), gaps, least.AsX())
	g.VPMINUW(gaps.AsX(), least.AsX(), least.AsX())
	g.VPHMINPOSUW(least.AsX(), least.AsX())
	g.VPBROADCASTW(least.AsX(), least)
	g.VPSUBW(least, gaps, gaps)
	g.VPOR(g.constant("last"), gaps, gaps)
	g.VPMINUW(g.constant("gaps"), gaps, gaps)

	fraction, odds, power := g.YMM(), g.YMM(), g.vector(g.constant("powers"))
	g.VPSLLW(u8(6), gaps, fraction)
	g.VPMULHUW(g.constant("squares"), fraction, odds)
	linear := g.vector(g.constant("linears"))
	g.VPSUBW(odds, linear, odds)
	g.VPMULHUW(fraction, odds, odds)
	g.VPCMPEQW(linear, linear, linear)
	g.VPXOR(linear, odds, odds)
	g.VPSRLW(u8(10), gaps, gaps) // whole bits, which become indexes of a power's two bytes
	g.VPMULLW(g.constant("powerSpread"), gaps, gaps)
	g.VPADDW(g.constant("powerOffset"), gaps, gaps)
	g.VPSHUFB(gaps, power, power)
	g.VPMULHUW(power, odds, odds)
	g.VMOVDQU(odds, l("odds"))

	part, total := g.XMM(), g.GP32()
	g.VPMADDWD(g.constant("ones"), odds, odds)
	g.VEXTRACTI128(u8(1), odds, part)
	g.VPADDD(part, odds.AsX(), odds.AsX())
	for _, swap := range []u8{0b01_00_11_10, 0b10_11_00_01} {
		g.VPSHUFD(swap, odds.AsX(), part)
		g.VPADDD(part, odds.AsX(), odds.AsX())
	}
	g.VMOVD(odds.AsX(), total)
	g.MOVL(operand.U32(oddsTotal<<16), reg.EAX)
	g.XORL(reg.EDX, reg.EDX)
	g.DIVL(total)
	g.MOVL(reg.EAX, l("scale"))
}

// accumulate scales the odds, and returns the running sums of the frequencies.
func (g *generator) accumulate(l lane) reg.VecVirtual {
	sums, moved := g.YMM(), g.YMM()
	g.VPBROADCASTW(l("scale"), sums)
	g.VPMULHUW(l("odds"), sums, sums)
	g.VMOVDQU(sums, l("odds"))
	g.VPADDW(g.constant("ones"), sums, sums)
	for _, bytes := range []u8{2, 4, 8} {
		g.VPSLLDQ(bytes, sums, moved)
		g.VPADDW(moved, sums, sums)
	}
	g.VPSHUFB(g.constant("lastWord"), sums.AsX(), moved.AsX()) // the lower half's total
	zero := g.YMM()
	g.VPXOR(zero, zero, zero)
	g.VINSERTI128(u8(1), moved.AsX(), zero, moved)
	g.VPADDW(moved, sums, sums)
	g.VMOVDQU(sums, l("sums"))
	return sums
}

// share returns where a child's share of the range starts, and its frequency.
func (g *generator) share(l lane, child reg.GPVirtual) (start, frequency reg.GPVirtual) {
	start, frequency = g.GP64(), g.GP64()
	g.MOVWLZX(l("sums").Idx(child, 2).Offset(-2), start.As32())
	g.MOVWLZX(l("sums").Idx(child, 2), frequency.As32())
	g.SUBL(start.As32(), frequency.As32())
	return start, frequency
}

// follow records a child, and adds the lane to the next step if that is a node.
func (g *generator) follow(l lane, left, child reg.GPVirtual) {
	g.MOVL(child.As32(), l("child"))
	next, bit := g.load32(g.element("children", l("node"), 6).Idx(child, 4)).As32(), g.GP32()
	g.MOVL(next, l("next"))
	g.NOTL(next)
	g.MOVL(next, l("Symbol"))
	g.SARL(u8(31), next)
	g.BLSIL(left.As32(), bit)
	g.ANDL(next, bit)
	g.ORL(bit, g.deeper)
}

func (g *generator) encode() {
	c := g.load(g.coder)
	count := g.load(field(c, "Coder_count"))
	events := g.load(field(c, "Coder_events"))
	g.eachLane("encode", g.active, func(l lane, left reg.GPVirtual) {
		g.accumulate(l)
		child := g.firstChild(l("Path"))
		g.SHRQ(u8(4), l("Path"))
		start, frequency := g.share(l, child)
		g.SHLL(u8(16), start.As32())
		g.ORL(frequency.As32(), start.As32())
		g.MOVL(start.As32(), operand.Mem{Base: events, Index: count, Scale: 4})
		g.INCQ(count)
		g.follow(l, left, child)
	})
	g.MOVQ(count, field(g.load(g.coder), "Coder_count"))
}

func (g *generator) decode() {
	c := g.load(g.coder)
	value, width := g.load(field(c, "Coder_value")), g.load(field(c, "Coder_width"))
	g.eachLane("decode", g.active, func(l lane, left reg.GPVirtual) {
		sums, point, child := g.accumulate(l), g.YMM(), g.GP64()
		g.SHRQ(u8(certainBits), width)
		g.MOVQ(value, reg.RAX)
		g.XORL(reg.EDX, reg.EDX)
		g.DIVQ(width)
		g.ANDL(operand.U32(1<<certainBits-1), reg.EAX) // only a damaged code has more bits
		g.VMOVD(reg.EAX, point.AsX())
		g.VPBROADCASTW(point.AsX(), point)
		g.VPCMPGTW(point, sums, sums)
		g.VPMOVMSKB(sums, child.As32())
		g.ORL(operand.U32(1<<30), child.As32())
		g.TZCNTL(child.As32(), child.As32())
		g.SHRL(u8(1), child.As32())
		start, frequency := g.share(l, child)
		g.IMULQ(width, start)
		g.SUBQ(start, value)
		g.IMULQ(frequency, width)
		g.topUp(value, width)
		g.follow(l, left, child)
	})
	c = g.load(g.coder)
	g.MOVQ(value, field(c, "Coder_value"))
	g.MOVQ(width, field(c, "Coder_width"))
}

// topUp reads four more bytes if the range has grown narrow.
func (g *generator) topUp(value, width reg.GPVirtual) {
	top := g.load(width)
	g.SHRQ(u8(32), top)
	g.JNZ(operand.LabelRef("wide"))
	c := g.load(g.coder)
	at := g.load(field(c, "Coder_at"))
	g.ADDQ(field(c, "Coder_code"), at)
	g.ADDQ(u8(4), field(c, "Coder_at"))
	g.MOVL(operand.Mem{Base: at}, at.As32())
	g.BSWAPL(at.As32())
	g.SHLQ(u8(32), value)
	g.ORQ(at, value)
	g.SHLQ(u8(32), width)
	g.Label("wide")
}

// noise returns what this step adds to every error.
func (g *generator) noise() reg.VecVirtual {
	random, noise := g.load32(g.model("random")).As32(), g.YMM()
	g.SHLL(u8(8), random)
	g.SARL(u8(32-noiseBits), random)
	g.ORL(u8(1), random)
	g.VMOVD(random, noise.AsX())
	g.VPBROADCASTW(noise.AsX(), noise)
	return noise
}

func (g *generator) learn(l lane, biasRate, noise reg.VecVirtual) {
	errors, moved := g.YMM(), g.YMM()
	g.VPBROADCASTW(l("sums").Offset(2*15), errors)
	g.VPSUBW(g.constant("sixteens"), errors, errors) // the total of the odds
	g.VPAND(g.row(g.constant("only"), l("child"), bucketShift), errors, errors)
	g.VPSUBW(l("odds"), errors, errors)
	g.VMOVDQU(errors, l("odds"))
	g.VPADDSW(noise, errors, errors)
	bias := g.element("biases", l("node"), bucketShift)
	g.VPMULHRSW(biasRate, errors, moved)
	g.VPADDSW(bias, moved, moved)
	g.VMOVDQU(moved, bias)
	g.eachContext(func(i int) {
		moved, tag := g.YMM(), g.GP32()
		g.VPBROADCASTW(l("rates").Offset(2*i), moved)
		g.VPMULHRSW(errors, moved, moved)
		g.VPADDSW(g.bucket(l("from").Offset(4*i)), moved, moved)
		to := g.bucket(l("to").Offset(4 * i))
		g.VMOVDQU(moved, to)
		g.MOVWLZX(l("tags").Offset(2*i), tag)
		g.MOVW(tag.As16(), to.Offset(tagOffset))
	})
	g.ifGuessing(func() {
		weights, none := g.load(g.model("weights")), g.load(operand.I32(-1))
		for i := range 2 {
			at := l("Guesses").Offset(i * guessSize)
			path, change := g.load(at), g.GP32()
			child := g.firstChild(path.As32())
			g.MOVWLSX(l("odds").Idx(child, 2), change)
			g.IMULL(g.model("guessRate"), change)
			g.SHLL(u8(1), change)
			g.ADDL(change, operand.Mem{Base: weights, Index: g.load32(l("weights").Offset(4 * i)), Scale: 4})
			g.SARQ(u8(4), path)
			g.CMPL(child.As32(), l("child"))
			g.CMOVQNE(none, path)
			g.MOVQ(path, at)
		}
	})
}
