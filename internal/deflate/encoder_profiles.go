package deflate

// The limits of each level are facts about the encoders, in their sources.

// zlibReach is the greatest distance below the window less what zlib keeps for
// looking ahead.
const zlibReach = WindowSize - maxMatch - minMatch - 2

func zlibLazy(good, lazy, nice, depth int) profile {
	p := firstProfile
	p.good, p.lazy, p.nice, p.depth = good, lazy, nice, depth
	return p
}

func zlibGreedy(insert, nice, depth int) profile {
	p := zlibLazy(0, 0, nice, depth)
	p.insert, p.far, p.survey = insert, WindowSize, 64
	return p
}

// byFour is the profile of an encoder that finds matches by four bytes.
func byFour(r rule, lazy, nice, depth int) profile {
	p := zlibLazy(maxMatch, lazy, nice, depth)
	p.rule, p.key, p.reach, p.shortest, p.far = r, 4, maxReach, 4, WindowSize
	p.hashBits = 16
	return p
}

// skipping is that of one that takes each match at once, and saves itself
// inserting the longer ones.
func skipping(insert, tail, hashBits, nice, depth int) profile {
	p := byFour(longer, 0, nice, depth)
	p.insert, p.tail, p.hashBits, p.survey = insert, tail, hashBits, 64
	return p
}

// commonProfiles is how many of knownProfiles make nearly all streams.
const commonProfiles = 3

// knownProfiles are tried in this order, so the common ones come first.
var knownProfiles = []profile{
	// zlib, gzip and Info-ZIP, at levels 6, 9, 1, 2, 3, 4, 5, 7 and 8.
	firstProfile,
	zlibLazy(32, 258, 258, 4096),
	zlibGreedy(4, 8, 4),
	zlibGreedy(5, 16, 8),
	zlibGreedy(6, 32, 32),
	zlibLazy(4, 4, 16, 16),
	zlibLazy(8, 16, 32, 32),
	zlibLazy(8, 32, 128, 256),
	zlibLazy(32, 128, 258, 1024),

	// Go, and the forks of zlib, at levels 6, 9, 4, 5, 1, 2 and 3.
	byFour(longer, 16, 128, 128),
	byFour(longer, 258, 258, 4096),
	byFour(longer, 4, 16, 16),
	byFour(longer, 16, 32, 32),
	skipping(0, 1, 14, 258, 1),
	skipping(5, 0, 16, 16, 8),
	skipping(6, 0, 16, 32, 32),

	// libdeflate at levels 6, 5, 7, 8, 9, 2, 3 and 4.
	byFour(weighOne, 65, 65, 35),
	byFour(weighOne, 30, 30, 16),
	byFour(weighOne, 130, 130, 100),
	byFour(weighTwo, 258, 258, 300),
	byFour(weighTwo, 258, 258, 600),
	byFour(longer, 0, 10, 6),
	byFour(longer, 0, 14, 12),
	byFour(longer, 0, 30, 16),

	// The fastest levels of many, which try a candidate or two.
	byFour(longer, 0, 258, 1),
	byFour(longer, 0, 32, 2),
	skipping(0, 0, 16, 258, 1),
	skipping(4, 0, 16, 8, 4),
}

// planProfile is for zopfli, 7-Zip and the last levels of libdeflate.
var planProfile = byFour(cheapest, 0, maxMatch, 256)

// variations are the ways in which builds and callers change a level. Each is
// tried on the best profile so far.
var variations = []func(p *profile, seen *evidence){
	func(p *profile, seen *evidence) { p.shortest, p.far = seen.shortest, seen.far },
	func(p *profile, _ *evidence) { p.hashBits = 15 },
	func(p *profile, _ *evidence) { p.depth, p.key, p.reach = 1, 3, 1 }, // runs alone, or no matches
	func(p *profile, _ *evidence) { p.hashBits = 16 },                   // zlib's memLevel 9
	func(p *profile, _ *evidence) { p.hashBits = 14 },
	func(p *profile, seen *evidence) { p.reach = min(seen.reach, maxReach) },
	func(p *profile, _ *evidence) { p.good = 8 },
	func(p *profile, _ *evidence) { p.insert, p.lazy = 0, 0 },
	func(p *profile, _ *evidence) { p.tail = 2 },
}

// evidence is what some tokens show of the limits of their encoder.
type evidence struct{ shortest, far, reach int }

func gather(tokens []token) evidence {
	shortest, far, furthest := maxMatch, 0, 0
	for _, t := range tokens {
		if t == literal {
			continue
		}
		if t.length() < shortest {
			shortest, far = t.length(), 0
		}
		if t.length() == shortest {
			far = max(far, t.distance())
		}
		furthest = max(furthest, t.distance())
	}
	seen := evidence{shortest: min(shortest, maxShortest), far: 4096, reach: 512}
	for seen.far < far {
		seen.far *= 2
	}
	for seen.reach < furthest {
		seen.reach *= 2
	}
	if short := seen.reach - (WindowSize - zlibReach); furthest <= short+1 {
		seen.reach = short
	}
	return seen
}
