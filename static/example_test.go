package static_test

import (
	"fmt"
	"log"
	"os"

	"github.com/tarc-project/tarc/static"
)

func ExampleParse() {
	data, err := os.ReadFile("builtin/de.dict") // or any file from tarc train
	if err != nil {
		log.Fatal(err)
	}
	d, err := static.Parse(data)
	if err != nil {
		log.Fatal(err)
	}
	if i, ok := d.Lookup([]byte("und")); ok {
		fmt.Println(d.Word(i), "is common:", d.Count(i) > 100)
	}
	// Output: und is common: true
}

func ExampleID_String() {
	fmt.Println(static.ID(1), static.ID(200), static.ID(0x1234abcd))
	// Output: en built-in 200 000000001234abcd
}
