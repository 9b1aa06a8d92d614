package frame

import "bytes"

// foreign lists the first bytes of formats that are mistaken for this one.
var foreign = []struct{ start, name string }{
	{"\x1f\x8b", "gzip"},
	{"PK\x03\x04", "zip"},
	{"PK\x05\x06", "zip"},
	{"\xfd7zXZ\x00", "xz"},
	{"\x28\xb5\x2f\xfd", "zstd"},
	{"BZh", "bzip2"},
	{"BZ3v1", "bzip3"},
	{"7z\xbc\xaf\x27\x1c", "7z"},
	{"Rar!\x1a\x07", "rar"},
	{"\x04\x22\x4d\x18", "lz4"},
	{"age-encr", "age"},
}

// Foreign names the format of an input that begins with start, if it is a known
// other one. Eight bytes are enough.
func Foreign(start []byte) string {
	for _, f := range foreign {
		if bytes.HasPrefix(start, []byte(f.start)) {
			return f.name
		}
	}
	return ""
}
