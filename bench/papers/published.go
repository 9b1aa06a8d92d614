package main

// The test texts, below the corpus folder.
const (
	alice    = "canterbury/alice29.txt"
	asYouLik = "canterbury/asyoulik.txt"
	lcet     = "canterbury/lcet10.txt"
	paradise = "canterbury/plrabn12.txt"
	bible    = "large/bible.txt"
	dickens  = "large/dickens"
	book1    = "calgary/book1"

	// wholeCalgary stands for the mean over the files of calgary.
	wholeCalgary = "Calgary, mean of 14"
)

var calgary = []string{
	"calgary/bib", book1, "calgary/book2", "calgary/geo", "calgary/news", "calgary/obj1", "calgary/obj2",
	"calgary/paper1", "calgary/paper2", "calgary/pic", "calgary/progc", "calgary/progl", "calgary/progp", "calgary/trans",
}

// A figure is a published number of bits per character.
type figure struct {
	file, layout string
	backEnd      backEnd
	bits         float64
}

// wrtFigures are from tables 1, 4 and 6 of Skibiński, Grabowski and Deorowicz.
var wrtFigures = []figure{
	{alice, "wrt-lz", gzip, 2.044},
	{asYouLik, "wrt-lz", gzip, 2.374},
	{lcet, "wrt-lz", gzip, 1.902},
	{paradise, "wrt-lz", gzip, 2.371},
	{bible, "wrt-lz", gzip, 1.744},
	{dickens, "wrt-lz", gzip, 2.098},
	{alice, "wrt", gzip, 2.330},
	{asYouLik, "wrt", gzip, 2.707},
	{lcet, "wrt", gzip, 2.184},
	{paradise, "wrt", gzip, 2.770},
	{bible, "wrt", gzip, 2.026},
	{dickens, "wrt", gzip, 2.525},
	{book1, "wrt", gzip, 2.682},
	{book1, "wrt", bzip2, 2.131},
	{wholeCalgary, "", gzip, 2.695},
	{wholeCalgary, "wrt", gzip, 2.526},
	{wholeCalgary, "wrt-lz", gzip, 2.429},
	{wholeCalgary, "", bzip2, 2.368},
	{wholeCalgary, "wrt", bzip2, 2.225},
	{wholeCalgary, "wrt-lz", bzip2, 2.290},
	{wholeCalgary, "", ppmd8, 2.114},
	{wholeCalgary, "wrt", ppmd8, 2.012},
	{wholeCalgary, "wrt-lz", ppmd8, 2.057},
}

// m190Figures are from tables 4 and 6 of Şenergin and İnce.
var m190Figures = []figure{
	{alice, "m190", ppmd4, 1.96},
	{asYouLik, "m190", ppmd4, 2.21},
	{lcet, "m190", ppmd4, 1.75},
	{bible, "m190", ppmd4, 1.50},
	{book1, "m190", ppmd4, 2.16},
	{"calgary/book2", "m190", ppmd4, 1.82},
	{"calgary/paper1", "m190", ppmd4, 2.04},
	{"calgary/paper2", "m190", ppmd4, 1.99},
	{"calgary/bib", "m190", ppmd4, 1.56},
	{"calgary/news", "m190", ppmd4, 2.08},
	{"calgary/progc", "m190", ppmd4, 2.11},
	{"calgary/progl", "m190", ppmd4, 1.48},
	{"calgary/progp", "m190", ppmd4, 1.57},
}

var coreFiles = [...]string{alice, asYouLik, lcet, paradise}

// coreFigures are table 2 of Batista and Alexandre: bytes after PAQ8h, for each
// of coreFiles. They have no figures for the last two orderings.
var coreFigures = []struct {
	name, flags string
	bytes       [len(coreFiles)]float64
}{
	{"no conversion", "", [...]float64{35223, 33176, 84086, 122274}},
	{"capital conversion", never, [...]float64{35085, 33236, 84215, 122336}},
	{"every word, `freq`", " --min-count 1 --order freq", [...]float64{36284, 34165, 88100, 126127}},
	{"every word, `prefix`", " --min-count 1 --order prefix", [...]float64{36192, 34126, 87137, 125249}},
	{"every word, `suffix`", " --min-count 1 --order suffix", [...]float64{36261, 34142, 87905, 126129}},
	{"25 uses, `freq`", " --min-count 25 --order freq", [...]float64{35065, 32920, 84871, 121483}},
	{"25 uses, `prefix`", " --min-count 25 --order prefix", [...]float64{35041, 32928, 84830, 121481}},
	{"25 uses, `suffix`", " --min-count 25 --order suffix", [...]float64{35063, 32921, 84859, 121476}},
	{name: "25 uses, `weight`", flags: " --min-count 25 --order weight"},
	{name: "25 uses, `context`", flags: " --min-count 25 --order context"},
}
