package wordrep_test

import (
	"fmt"
	"log"

	"github.com/tarc-project/tarc/wordrep"
)

func Example() {
	text := []byte("the tide and the wind and the rain")
	parts, err := wordrep.Encode(text, wordrep.Options{Layout: wordrep.Dense, MinCount: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", parts.Codes)

	restored := make([]byte, len(text))
	if err := parts.Decode(restored, wordrep.Dense, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", restored)
	// Output:
	// [3 4 1 3 5 1 3 2]
	// the tide and the wind and the rain
}
