// Package words is the front end of a word model: all that lies between a text
// and a row of symbols to predict. How the symbols and shapes are coded is the
// codec's own affair.
//
// A text is a row of tokens. A Token is a symbol and a Shape: the white space
// before the word, and its capitals. A frequent word has a symbol of its own,
// which is a leaf of a binary tree. Every rare one has the escape, and is spelled
// beforehand. Four types hold words, each for one step:
//
//   - a Parser numbers and counts every word of the text;
//   - a Lexicon is what is stored of them, in Lists: the dictionary of the
//     frequent words, and the spelled words in the order of the text;
//   - Entries give what a model needs to know of each symbol;
//   - a Cursor follows the text, and resolves each escape.
//
// A static dictionary adds a Prior: more symbols, whose words are not stored.
//
// An encoder starts like this:
//
//	parser := words.NewParser(encoding)
//	tokens, err := parser.Parse(src, prior != nil)
//	plan := parser.Plan(tokens, prior, words.AutoMinCount(len(tokens)))
//	tree := plan.Arrange(order, effort)
//	plan.ChooseUnits(effort)
//	err = plan.Encode(ctx, w, spellingTuning)
//	lexicon := &plan.Lexicon
//
// A decoder calls DecodeLexicon, and has a nil tree. A search stops there, and
// asks Lexicon.Abridge. From then on both directions are the same:
//
//	entries := words.NewEntries(lexicon)
//	tree, err = entries.CodeTree(coder, tree) // the binary tree, stored or read
//	paths, err := entries.Graft(tree)
//	cursor := words.NewCursor(entries, &history)
//
// and for each token, with its symbol and shape coded by the caller:
//
//	e := cursor.Take(symbol, &history)
//	history.Meet(e, symbol == entries.Escape)
//	matcher.Push(symbol, &history.Features)
//	history.SetGap(shape.Gap())
//	out = history.LineBreak.AppendGap(out, shape.Gap()) // and then the word
//	history.Finish(e, shape.Case())
//	matcher.SetShape(shape)
//
// History and Matcher make the features that contexts are built from. A model
// may do without either.
//
// Files named encoder_*.go hold choices, which may be tuned freely as long as the
// cuts keep to the spec. Every other file is frozen format, down to its constants
// and hashes: spec/mix.md, mix-tokens.md and mix-prior.md define it.
package words
