package wide

import (
	"math/bits"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/predict"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/wordtree"
)

// A preset is what a level stands for, on one kind of text. Its tables are for a
// full block. The header records all that a decoder needs of it.
type preset struct {
	tuning
	phrasing
	wordtree.Clustering
	studied    int // the most tokens that the tree is learned from
	threshold  int // the percentage of mix's automatic minimum count
	crowding   int // the word table is sized for one in so many of its look-ups
	lanes      int
	laneTokens int // how many tokens pay for a lane
}

// A genre is a kind of text that has its own presets.
type genre uint8

const (
	prose   genre = iota
	repeats       // markup, code and mail
	figures       // logs and tables
)

// on returns a context of up to three features, that learns at these rates.
func on(floor, boost uint8, features ...uint8) (c lockstep.Context) {
	copy(c.Features[:], features)
	c.Floor, c.Boost = floor, boost
	return c
}

// first returns the first n contexts. eager says whether they are.
func first(n int, eager bool, contexts ...lockstep.Context) []lockstep.Context {
	for i := range contexts {
		contexts[i].Eager = eager
	}
	return contexts[:n]
}

// pick returns the value for level 4, 5 or 6.
func pick(level, four, five, six int) int { return [...]int{four, five, six}[max(0, min(level-4, 2))] }

// presetFor returns the preset of a level. Contexts are listed by their worth,
// and a lower level takes fewer. Time goes by contexts far more than by the size
// of their table.
func presetFor(level int, g genre) preset {
	p := preset{lanes: 8, crowding: pick(level, 4, 8, 2), laneTokens: 1 << 15, studied: pick(level, 1<<18, 1<<21, 1<<22)}
	p.Clustering = wordtree.Clustering{Effort: pick(level, 1, 3, 6), Evenness: pick(level, 20, 20, 4), Telling: pick(level, 256, 1024, 0)}
	p.dictionary = predict.Tuning{Design: &words.SpellingDesign, Profile: words.SpellingDesign.Profiles[pick(level, 0, 0, 1)], TableBits: 15}
	p.spellingLanes = 8
	p.spelling = lockstep.Config{
		TableBits: pick(level, 15, 17, 19), BiasRate: 10, GuessRate: 90,
		Contexts: first(pick(level, 3, 4, 6), true,
			on(12, 50, unit1, unit2), on(12, 60, units3), on(12, 60, units4), on(12, 60, prefix),
			on(12, 40, unitClasses, laneNumber), on(10, 40, unit1, position)),
	}
	p.usuals = lockstep.FlagConfig{TableBits: 17, Rates: [...]uint8{100, 100, 31, 58}}
	p.shapes = lockstep.Config{
		TableBits: pick(level, 14, 14, 16), BiasRate: 10, GuessRate: 30,
		Contexts: first(pick(level, 4, 8, 8), true,
			on(30, 80, key1, usualShape), on(30, 80, key2, shapes1, usualShape), on(30, 60, overhang, usualShape, laneNumber),
			on(30, 80, key1, key2), on(30, 60, guessedShape, usualShape), on(30, 60, shapes3, laneNumber),
			on(30, 60, end, laneNumber), on(30, 60, class1Shape, class2Shape)),
	}
	if g == prose {
		p.forProse(level)
	} else {
		p.forRepeats(level, g)
	}
	return p
}

// forProse does without phrases and matches, which would find little.
func (p *preset) forProse(level int) {
	p.lanes, p.threshold, p.crowding = pick(level, 16, 12, 8), pick(level, 100, 65, 65), pick(level, 8, 4, 2)
	p.sureShape, p.shapes.Contexts = 0, p.shapes.Contexts[:4]
	p.words = lockstep.Config{
		TableBits: pick(level, 16, 20, 21), BiasRate: 16,
		Contexts: first(pick(level, 3, 4, 7), level > 5,
			on(14, 60, key1), on(14, 60, key1, key2), on(14, 50, class1, classes, enclosed), on(34, 0, laneNumber),
			on(14, 50, key1, key2, key3), on(14, 30, content1), on(14, 30, marks)),
	}
}

// forRepeats is for the other genres. What is near matters more there, so it has
// fewer lanes, and its contexts learn faster.
func (p *preset) forRepeats(level int, g genre) {
	subject := on(28, 50, content1)
	if g == figures {
		subject = on(28, 40, above, field)
	}
	p.lanes, p.threshold, p.studied = pick(level, 4, 4, 2), pick(level, 110, 110, 80), pick(level, 1<<18, 1<<20, 1<<22)
	p.phrasing = phrasing{rounds: pick(level, 4, 4, 7), least: 1000, share: pick(level, 70, 80, 80)}
	p.runs, p.finderBits = [2]int{6, 2}, pick(level, 18, 19, 21)
	p.skims = lockstep.FlagConfig{TableBits: pick(level, 17, 18, 20), Rates: [...]uint8{120, 50, 25, 25}}
	p.sure, p.sureShape = uint8(pick(level, 4, 14, 120)), uint8(pick(level, 8, 36, 120))
	p.words = lockstep.Config{
		TableBits: pick(level, 19, 20, 21), BiasRate: 8, GuessRate: 70,
		Contexts: first(pick(level, 4, 7, 8), level > 5,
			on(28, 60, key1), on(28, 85, key1, key2), on(28, 60, marks), on(84, 0, laneNumber),
			on(28, 60, guess1, key1), subject, on(28, 50, class1, laneNumber), on(28, 60, key1, key2, key3)),
	}
	// Figures stay far ahead of xz with less, which code does not.
	if level <= 4 && g == figures {
		p.words.Contexts, p.words.TableBits, p.finderBits, p.skims.TableBits = p.words.Contexts[:3], 16, 16, 15
	}
	// More contexts take part in each step if they are eager, so each must move less.
	for i := range p.words.Contexts {
		if c := &p.words.Contexts[i]; c.Eager {
			c.Floor, c.Boost = c.Floor-c.Floor/5, c.Boost-c.Boost/5
		}
	}
}

// tableBits returns the bits of a table for so many look-ups, up to most. Fresh
// memory is slow, and few look-ups are of something new.
func tableBits(lookUps, most int) int { return max(10, min(bits.Len(uint(lookUps/2)), most)) }

// sized returns the tuning with tables that suit the text, but for those of words
// and of spelling, whose use is not yet known.
func (p *preset) sized(h *header) tuning {
	t := p.tuning
	t.dictionary.TableBits = max(engine.MinTableBits, tableBits(h.dictionarySize, t.dictionary.TableBits))
	t.shapes.TableBits = tableBits(h.tokens/4, t.shapes.TableBits)
	t.usuals.TableBits = tableBits(h.tokens, t.usuals.TableBits)
	t.skims.TableBits = tableBits(2*h.tokens, t.skims.TableBits)
	t.finderBits = tableBits(2*h.tokens, t.finderBits)
	return t
}

// lanesFor returns the number of lanes. Each has to learn what is near it for
// itself, which a short text cannot afford.
func (p *preset) lanesFor(tokens int) int { return min(p.lanes, 1+tokens/p.laneTokens) }
