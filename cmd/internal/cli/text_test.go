package cli

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		`Zürich 東京 "a\b" ` + "\ufffd": `Zürich 東京 "a\b" ` + "\ufffd",
		"\x1b[2J":                     `\x1b[2J`,
		"a\r\nb\tc\x7f":               `a\r\nb\tc\x7f`,
		"\u009b\u202e\u2028":          `\u009b\u202e\u2028`,
		"cut\xe6\x9d":                 `cut\xe6\x9d`,
	} {
		if got := escape(text); got != want {
			t.Errorf("escape(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestJSONEscapesControlsAndKeepsTheText(t *testing.T) {
	const text = "é\x1b\x7f\u009b\u202e\n"
	var out strings.Builder
	if err := writeJSON(&out, text); err != nil {
		t.Fatal(err)
	}
	if want := `"é\u001b\u007f\u009b\u202e\n"` + "\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
	var back string
	if err := json.Unmarshal([]byte(out.String()), &back); err != nil || back != text {
		t.Errorf("read back %q, %v; want %q", back, err, text)
	}
}
