package disk

import "sync"

// unfinished holds the temporary files that an interrupt must remove. Each is
// created, renamed and removed under the mutex, so that Abandon sees all of
// them and never removes a name that has since passed to another process.
var unfinished struct {
	sync.Mutex
	files map[*temporary]struct{}
}

// A temporary is a file that does not have its real name yet.
type temporary struct{ remove func() error }

// newTemporary calls create and, if it succeeds, arranges for remove to be
// called unless the file is published.
func newTemporary(create, remove func() error) (*temporary, error) {
	unfinished.Lock()
	defer unfinished.Unlock()
	if err := create(); err != nil {
		return nil, err
	}
	if unfinished.files == nil {
		unfinished.files = make(map[*temporary]struct{})
	}
	t := &temporary{remove}
	unfinished.files[t] = struct{}{}
	return t, nil
}

// publish calls rename, which gives the file its real name.
func (t *temporary) publish(rename func() error) error {
	unfinished.Lock()
	defer unfinished.Unlock()
	err := rename()
	if err == nil {
		delete(unfinished.files, t)
	}
	return err
}

// discard removes the file, unless it was published.
func (t *temporary) discard() {
	unfinished.Lock()
	defer unfinished.Unlock()
	if _, ok := unfinished.files[t]; ok {
		_ = t.remove() // the error that led here is the one to report
		delete(unfinished.files, t)
	}
}

// Abandon removes every temporary file, and blocks for good any job that goes
// on to make or publish one. It is for a process that is about to end.
func Abandon() {
	unfinished.Lock()
	for t := range unfinished.files {
		_ = t.remove() // nobody is left to tell
	}
}
