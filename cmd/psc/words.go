package main

import (
	"errors"
	"runtime"
	"strings"
	"unicode"
)

// splitWords splits a command line at white space outside quotes.
func splitWords(line string) ([]string, error) {
	return splitWordsOn(runtime.GOOS, line)
}

// splitWordsOn keeps the backslashes of paths: on Windows all of them, and
// elsewhere those before a letter or digit, which need no escape.
func splitWordsOn(system, line string) ([]string, error) {
	var words []string
	var word strings.Builder
	var quote rune
	inWord := false
	chars := []rune(line)
	for i := 0; i < len(chars); i++ {
		c := chars[i]
		switch {
		case quote == 0 && unicode.IsSpace(c):
			if inWord {
				words = append(words, word.String())
			}
			word.Reset()
			inWord = false
			continue
		case c == '\\' && system != "windows" && quote != '\'' && i+1 < len(chars) && !unicode.In(chars[i+1], unicode.Letter, unicode.Digit):
			i++
			word.WriteRune(chars[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		default:
			word.WriteRune(c)
		}
		inWord = true
	}
	if quote != 0 {
		return nil, errors.New("a quote is not closed")
	}
	if inWord {
		words = append(words, word.String())
	}
	return words, nil
}
