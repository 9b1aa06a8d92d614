package search

import "context"

// A Job is a search, and where its results go. F stands for a file.
//
// Package tarc makes one from a Query. The command can ask for more than that
// public type does, so it passes its own in the context of the Reader.
type Job[F any] struct {
	*Search
	// Line is called for each line to be shown, if the search wants Lines.
	Line func(file F, l Line) error
	// Done, unless it is nil, is called after each file with its number of
	// selected lines, and with what ended its search early, if anything.
	Done func(file F, selected int64, err error) error
}

type jobKey struct{}

// WithJob returns a context whose Readers run j in place of any Query.
func WithJob[F any](ctx context.Context, j *Job[F]) context.Context {
	return context.WithValue(ctx, jobKey{}, j)
}

// JobIn returns the job that ctx carries, or nil.
func JobIn[F any](ctx context.Context) *Job[F] {
	j, _ := ctx.Value(jobKey{}).(*Job[F])
	return j
}
