package pydcop

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

// The YAML library lacks two of JSON's escapes: \/ and surrogate pairs. Only it knows which text is in
// double quotes, so their backslashes pass through it as a code point that Unicode keeps for such use.
const hiddenBackslash = "\ufdd0"

var (
	jsonEscape   = regexp.MustCompile(`\\\\|\\/|\\u[dD][89abAB][[:xdigit:]]{2}\\u[dD][c-fC-F][[:xdigit:]]{2}`)
	hiddenEscape = regexp.MustCompile(hiddenBackslash + `(/|u....` + hiddenBackslash + `u....)`)
	usesHidden   = regexp.MustCompile(hiddenBackslash + `|\\(u|U0000)(?i:fdd0)`)
)

// hideEscapes reports whether the parsed nodes need restoreEscapes.
func hideEscapes(text []byte) ([]byte, bool) {
	if !bytes.Contains(text, []byte(`\`)) || usesHidden.Match(text) {
		return text, false
	}
	return jsonEscape.ReplaceAllFunc(text, func(escape []byte) []byte {
		if escape[1] == '\\' {
			return escape
		}
		return bytes.ReplaceAll(escape, []byte(`\`), []byte(hiddenBackslash))
	}), true
}

// restoreEscapes decodes the hidden escapes in double quotes, and puts the others back as they were.
func restoreEscapes(n *yaml.Node) {
	if strings.Contains(n.Value, hiddenBackslash) {
		n.Value = hiddenEscape.ReplaceAllStringFunc(n.Value, func(hidden string) string {
			text := strings.ReplaceAll(hidden, hiddenBackslash, `\`)
			if n.Style&yaml.DoubleQuotedStyle != 0 {
				_ = json.Unmarshal([]byte(`"`+text+`"`), &text) // The pattern admits only valid escapes.
			}
			return text
		})
	}
	for _, child := range n.Content {
		restoreEscapes(child)
	}
}
