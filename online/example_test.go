package online_test

import (
	"fmt"

	"github.com/tarc-project/tarc/online"
)

func Example() {
	census := online.CountConverted([]byte("The tide, the wind and the WIND against the tide."), online.UTF8)
	dictionary := census.Select(2, online.MaxWords, nil)
	dictionary.Arrange(online.Suffix, nil)
	for _, id := range dictionary.IDs {
		fmt.Printf("%s %d\n", census.Bytes(id), census.Count(id))
	}
	// Output:
	// wind 2
	// tide 2
	// the 4
}
