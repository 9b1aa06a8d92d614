package fault

import "fmt"

// ShowPanics turns Guard off. The project's tests set it before they start, so
// that a decoder that panics does not pass for one that refuses its input.
// testing.Testing would not do: it also holds in the tests of tarc's users.
var ShowPanics bool

// Guard turns a decoder's panic into an ErrCorrupt in *err, when it is
// deferred. Decoders run on goroutines that a caller cannot guard, and some are
// other people's.
func Guard(err *error) {
	if ShowPanics {
		return
	}
	if cause := recover(); cause != nil {
		*err = Corrupt(fmt.Sprintf("the decoder failed: %v", cause))
	}
}
