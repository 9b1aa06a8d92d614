package codecs_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/tarc-project/tarc/codecs"
)

func Example() {
	ctx := context.Background()
	block := bytes.Repeat([]byte("The tide came in, and the tide went out.\n"), 100)

	method, payload, err := codecs.Encode(ctx, block, nil, codecs.Settings{Level: 9})
	if err != nil {
		log.Fatal(err)
	}

	restored := make([]byte, len(block))
	if err := codecs.Decode(ctx, restored, payload, method, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(payload) < len(block)/10, bytes.Equal(restored, block))
	// Output: true true
}
