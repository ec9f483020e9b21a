package state

import (
	"crypto/sha256"
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

// FuzzDecode tries each input as a file, and as a body with the right checksum.
func FuzzDecode(f *testing.F) {
	files, _ := filepath.Glob("../../testdata/checkpoint-v1/*/*" + suffix)
	if len(files) == 0 {
		f.Fatal("the fixture is missing")
	}
	for _, file := range files {
		data, _ := os.ReadFile(file)
		f.Add(data)
		f.Add(data[len(heading)+2*sha256.Size+1:])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, file := range [][]byte{data, frame(1, data), frame(version, data)} {
			c, err := decode(file)
			if err != nil {
				continue
			}
			// The algorithm's own JSON may be respelt.
			written, _ := c.encode()
			again, err := decode(written)
			if c.Own, again.Own = nil, nil; err != nil || !reflect.DeepEqual(c, again) {
				t.Fatalf("wrote %+v, and read %+v, %v", c, again, err)
			}
		}
	})
}
