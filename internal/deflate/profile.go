package deflate

// A rule is how a parser chooses between a match and those that start after it.
type rule = int

const (
	longer   rule = iota // put it off for a longer one at the next byte
	weighOne             // or for a better one, by length and distance
	weighTwo             // looking two bytes ahead
	cheapest             // take the path with the fewest bits
)

// A profile is the settings of the parser that predicts tokens.
type profile struct {
	rule     rule
	key      int // how many bytes the candidates for a match are found by
	hashBits int // of the hash of those bytes
	reach    int // the greatest distance
	shortest int // the least length
	far      int // the greatest distance at that length
	depth    int // the most candidates that a search tries
	nice     int // a length that ends a search
	lazy     int // a length that is taken without looking ahead
	good     int // a length that quarters the depth of the look ahead
	insert   int // the longest match whose inner positions become candidates
	tail     int // how many of the last positions of a longer one do
	survey   int // the most candidates that a correction can choose from
}

// maxReach is the greatest distance that a parser finds. One more would need a
// seventeenth bit in the index.
const maxReach = WindowSize - 1

// maxDepth bounds the work for each byte. It is that of zlib's last level.
const maxDepth = 4096

// maxShortest is libdeflate's. With more, a parser could search at every byte and
// be right to guess literals.
const maxShortest = 9

// A setting is a field of a profile, and the values that it may have.
type setting struct {
	value       *int
	least, most int
}

const settingCount = 13

func (p *profile) settings() [settingCount]setting {
	return [...]setting{
		{&p.rule, longer, cheapest},
		{&p.key, 3, 4},
		{&p.hashBits, 8, 16},
		{&p.reach, 1, maxReach},
		{&p.shortest, minMatch, maxShortest},
		{&p.far, 0, WindowSize},
		{&p.depth, 1, maxDepth},
		{&p.nice, 8, maxMatch},
		{&p.lazy, 0, maxMatch},
		{&p.good, 0, maxMatch},
		{&p.insert, 0, maxMatch},
		{&p.tail, 0, minMatch - 1},
		{&p.survey, 0, maxSurvey},
	}
}

// skips reports whether some positions never become candidates.
func (p *profile) skips() bool { return p.insert < maxMatch }

// valid reports whether the settings, each within its range, go together.
func (p *profile) valid() bool {
	// A parser that looks ahead has inserted positions before it could skip them.
	if p.skips() && (p.lazy > 0 || p.rule == cheapest) {
		return false
	}
	return p.rule != cheapest || p.key == 4 && p.depth <= maxPlanDepth
}
