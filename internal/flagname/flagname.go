// Package flagname rewords the messages of the Go API, which name its fields,
// for users of the command, who know them as flags.
package flagname

import (
	"regexp"
	"strings"
	"sync"
)

// exceptions are the mentions of fields whose flags have another name or form.
var exceptions = []struct{ mention, flag string }{
	{`Options\.Models = All`, "-n 0"},
	{`Options\.Models`, "-n"},
	{`Options\.K\b`, "-k"},
	{`Options\.Shard needs Index from 1 to Count, and Count`, "--shard I/N needs I from 1 to N, and N"},
	{`Options\.Consts\["(\S+)"]`, "-c $1=VALUE"},
	{`Options\.Consts`, "-c"},
	{`Input\.Pred = "(\S+)"`, "-d $1=FILE"},
	{`Input\.Pred`, "-d PRED=FILE"},
	{`Names\.WriteMap`, "psc ground --map FILE"},
	{`ground\.Export and `, "psc ground "},
	{`Format\.Name = "(\w+)"`, "--format $1"},
	{`(?:Options\.)?Encoding = "(\w+)"`, "--encoding $1"},
}

var (
	patterns = sync.OnceValue(func() (compiled []*regexp.Regexp) {
		for _, e := range exceptions {
			compiled = append(compiled, regexp.MustCompile(`\b`+e.mention))
		}
		return compiled
	})
	field = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\b(Options|Limits)\.([A-Z]\w+)( = "\w+")?`) })
)

// Reword turns Limits.Rows into --max-rows, Options.Backend = "vb" into --backend vb, and so on.
func Reword(message string) string {
	for i, pattern := range patterns() {
		message = pattern.ReplaceAllString(message, exceptions[i].flag)
	}
	return field().ReplaceAllStringFunc(message, func(mention string) string {
		parts, flag := field().FindStringSubmatch(mention), "--"
		if parts[1] == "Limits" {
			flag = "--max-"
		}
		return strings.TrimSpace(flag + strings.ToLower(parts[2]) + " " + strings.Trim(parts[3], ` ="`))
	})
}
