package state

import (
	"crypto/sha256"
	"fmt"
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
		for _, file := range [][]byte{data, fmt.Appendf(nil, heading+"\n%x\n%s", version, sha256.Sum256(data), data)} {
			c, err := decode(file)
			if err != nil {
				continue
			}
			written, _ := c.encode()
			if again, err := decode(written); err != nil || !reflect.DeepEqual(c, again) {
				t.Fatalf("wrote %+v, and read %+v, %v", c, again, err)
			}
		}
	})
}
