package settings

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const guestList = "version: 1\n# 5 € a head\nguests:\n  - Zoë\n  - café\n"

func readGuests(text string) ([]string, error) {
	var into struct {
		Guests []string `yaml:"guests"`
	}
	_, err := Parse("s.yaml", []byte(text), Format{Name: "a list", Version: 1}, &into)
	return into.Guests, err
}

func TestSavedFormsReadTheSame(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			text, err := e.NewEncoder().String(strings.NewReplacer("\n", end, ": ", ":\t").Replace(guestList))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := readGuests(text); err != nil || !slices.Equal(got, []string{"Zoë", "café"}) {
				t.Errorf("%v with %q: got %q, %v", e, end, got, err)
			}
		}
	}
}

func TestUnreadableTextIsRefusedWithItsCause(t *testing.T) {
	for _, c := range [][3]string{
		{"  - Z", "\t- Z", "s.yaml:4: this line is indented with a tab"},
		{"  - c", "  \t- c", "s.yaml:5: this line is indented with a tab"},
		{"café", "caf\xe9", "s.yaml:5: this line is not text in UTF-8"}, // two encodings in one file
		{"version: ", "version:\u00a0", "s.yaml:1: this line has a no-break space"},
		{"Zoë", "\x1b[2J", "s.yaml:4: this line holds a control character"},
	} {
		if _, err := readGuests(strings.Replace(guestList, c[0], c[1], 1)); err == nil || !strings.HasPrefix(err.Error(), c[2]) {
			t.Errorf("%q: got %v", c[1], err)
		}
	}
}
