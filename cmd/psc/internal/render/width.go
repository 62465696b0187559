package render

import (
	"unicode"

	"golang.org/x/text/width"
)

const (
	zeroWidthNonJoiner = '\u200c'
	zeroWidthJoiner    = '\u200d'
	emojiPresentation  = '\ufe0f'
	firstSkinTone      = '\U0001f3fb'
	lastSkinTone       = '\U0001f3ff'
)

// Width is how many columns of a terminal the text fills.
func Width(text string) int {
	total, last := 0, 0 // last is the width of the latest character that had one
	var previous rune
	for _, r := range text {
		switch {
		case r == emojiPresentation && last == 1:
			total, last = total+1, 2
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case last == 2 && (previous == zeroWidthJoiner || firstSkinTone <= r && r <= lastSkinTone):
			// It changes the emoji before it.
		default:
			last = 1
			if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
				last = 2
			}
			total += last
		}
		previous = r
	}
	return total
}
