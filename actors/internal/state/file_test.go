package state

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

const sealedFixture = "testdata/sealed-v2" + suffix

func TestEachVersionIsWrittenAsItWas(t *testing.T) {
	files, _ := filepath.Glob("../../testdata/checkpoint-v1/*/*" + suffix)
	if len(files) == 0 {
		t.Fatal("the fixture is missing")
	}
	for _, file := range append(files, sealedFixture) {
		data, _ := os.ReadFile(file)
		c, err := decode(data)
		if err != nil {
			t.Fatal(file, err)
		}
		if written, err := c.encode(); err != nil || !bytes.Equal(written, data) {
			t.Errorf("%s: wrote %s, %v", file, written, err)
		}
	}
}

// A complete outcome without values would say that the problem is infeasible.
func TestSharesAreFinishedButNoAnswer(t *testing.T) {
	data, _ := os.ReadFile(sealedFixture)
	if c, err := decode(data); err != nil || c.name() != (Name{Attempt: 7, Round: 12, Finished: true}) {
		t.Errorf("got %+v, %v", c.name(), err)
	}
	if out, err := Outcome(data, []byte("p")); err != nil || out.Complete || out.Values != nil || out.Gates != 900 {
		t.Errorf("got %+v, %v", out, err)
	}
}
