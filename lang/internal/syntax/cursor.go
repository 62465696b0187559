package syntax

import "bytes"

// Cursor describes a place in a text that is being typed, and so need not parse.
type Cursor struct {
	InComment, InQuotes bool
	InBrackets          bool
	WordStart           int      // of the word that ends at the cursor; else the cursor itself
	Tokens              int      // how many of the statement's come before that word
	Keyword             string   // that starts the statement, if any
	WantsInner          bool     // the statement's InnerKeyword may come next
	PastInner           bool     // it has come
	Variables           []string // that stand in the statement before that word
}

// CursorAt describes the offset from the text before it.
func CursorAt(text []byte, offset int) Cursor {
	s := scanner{text: text[:offset]}
	cursor, depth := Cursor{WordStart: offset}, 0
	for t := s.nextOrComment(); t.kind != endOfFile; t = s.nextOrComment() {
		word, last := text[t.start:t.end], t.end == offset
		switch {
		case t.kind == comment || word[0] == '%':
			cursor.InComment = last && (t.kind == invalid || !bytes.HasPrefix(word, []byte("%*")))
		case last && t.kind == invalid && word[0] == '"':
			cursor.InQuotes = isUnclosedQuote(string(word))
		case last && (t.kind == name || t.kind == variable || t.kind == not || t.kind == mod || word[0] == '#'):
			cursor.WordStart = t.start
		case t.kind == '.':
			cursor, depth = Cursor{WordStart: offset}, 0
		default:
			if cursor.Tokens == 0 && forms[string(word)] != "" {
				cursor.Keyword = string(word)
			} else if cursor.Tokens == 1 && t.kind == '(' {
				cursor.Keyword = ""
			}
			if t.kind == variable && word[0] != '_' {
				cursor.Variables = append(cursor.Variables, string(word))
			}
			cursor.Tokens++
			depth += depthChange(t.kind)
			isInner := cursor.WantsInner && string(word) == innerKeywords[cursor.Keyword]
			cursor.PastInner = (t.kind != ',' || depth > 0) && (cursor.PastInner || isInner)
			cursor.WantsInner = innerKeywords[cursor.Keyword] != "" && cursor.Tokens > 1 && depth == 0 && endsValue(t.kind) && !cursor.PastInner
		}
	}
	cursor.InBrackets = depth > 0
	return cursor
}
