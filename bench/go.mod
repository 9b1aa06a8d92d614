module github.com/tarc-project/tarc/bench

go 1.26.0

require github.com/tarc-project/tarc v0.0.0

require (
	github.com/cespare/xxhash/v2 v2.3.0 // indirect
	golang.org/x/text v0.44.0 // indirect
)

replace github.com/tarc-project/tarc => ../
