package settings

import (
	"net/netip"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

type embedded struct {
	Port uint16 `yaml:"port"`
}

type item struct {
	Name string `yaml:"name,required"`
}

type example struct {
	embedded
	File  Path          `yaml:"file"`
	Wait  time.Duration `yaml:"wait"`
	Quiet bool          `yaml:"quiet"`
	Count *int          `yaml:"count"`
	Host  netip.Addr    `yaml:"host"`
	Items []item        `yaml:"items"`
	Kept  string        `yaml:"kept"`
}

var exampleFormat = Format{Name: "an example", Version: 1}

const full = "version: 1\nport: 80\nfile: a/b\nwait: 2m\nquiet: true\ncount: -3\nitems:\n  - name: x\n  - {name: 7}\nkept:\n"

func TestEveryKindOfField(t *testing.T) {
	got := example{Kept: "default"}
	file, err := Parse(filepath.Join("dir", "f"), []byte(full+"host: 192.0.2.1\n"), exampleFormat, &got)
	want := example{
		embedded{80}, Path(filepath.Join("dir", "a", "b")), 2 * time.Minute, true, new(-3),
		netip.MustParseAddr("192.0.2.1"), []item{{"x"}, {"7"}}, "default",
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, %v", got, err)
	}
	if err := file.Errorf("items.1.size", "no"); !strings.HasSuffix(err.Error(), "f:9: no") {
		t.Errorf("got %v", err)
	}
}

func TestErrorsGiveTheLineAndNoValue(t *testing.T) {
	for text, want := range map[string]string{
		"":                                      "f: the file is empty",
		"SECRET":                                "f: the file has no version",
		"novel: SECRET\nversion: 2":             "f:2: the file is of a newer version",
		"version: SECRET":                       "f:1: the version is not",
		"version: 1\nversion: 1":                "f:2: version is also set on line 1",
		"version: 1\nprot: SECRET":              `f:2: unknown key "prot"; did you mean "port"?`,
		"version: 1\nSECRET: 1":                 "f:2: unknown key; the keys here are count, file",
		"version: 1\nport: 65536":               "f:2: port must be a whole number from 0 to 65535",
		"version: 1\nport: 1\nport: 2":          "f:3: port is also set on line 2",
		"version: 1\nwait: 5":                   "f:2: wait must be a time with its unit",
		"version: 1\nquiet: SECRET":             "f:2: quiet must be true or false",
		"version: 1\nitems: SECRET":             "f:2: items must be a list",
		"version: 1\nitems: [SECRET]":           "f:2: each entry of items must be keys with values",
		"version: 1\nitems:\n- {}":              "f:3: name is missing",
		"version: 1\nfile: [SECRET]":            "f:2: file must be a single value",
		"version: 1\nkept: *SECRET":             "this is not valid YAML",
		"version: 1\nkept: &a x\nfile: *a":      "f:3: file must be written out",
		"version: 1\n---\nport: 1":              "f:2: a second document",
		strings.Repeat("SECRET ", MaxSize/7+10): "f: the file is over 1 MiB",
	} {
		_, err := Parse("f", []byte(text), exampleFormat, new(example))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "SECRET") {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(full))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := Parse("f", data, exampleFormat, new(example)); err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
