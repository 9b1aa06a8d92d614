//go:build !amd64 || purego

package engine

func selectBuckets(m *Model, contexts []uint64, salt uint64) { selectGeneric(m, contexts, salt) }
func prefetchBuckets(*Model, []uint64, uint64)               {}
func dot(m *Model) int32                                     { return dotGeneric(m) }
func learn(m *Model, sign, err, step, limit int32)           { learnGeneric(m, sign, err, step, limit) }
