package main

import (
	"io"
	"strings"
	"testing"

	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
)

// The flags of the first release, with every name that each could take. Add to
// these, and never remove one. The script wsatcc.txtar holds that command's own syntax.
const (
	releasedReading = "--max-bytes=9 --max-nesting=9 "
	releasedInput   = releasedReading + "-ca=1 --const=a=1 -dp=f --data=p=f --time-limit=2 --time-limit=1m30s --threads=2 -q --quiet " +
		"--max-atoms=9 --max-rows=9 --max-size=9 "
	releasedOutput    = "-of --output=f "
	releasedEncodings = "--encoding=auto,basic,uc,bc,totalizer,network,product "
)

var releasedFlags = map[string]string{
	"solve": releasedInput + releasedOutput + releasedEncodings + "--format=text,json,csv,grid,dimacs --report=f --stats --count " +
		"-bauto --backend=auto,cdcl,local,vb,df,pf,weight,anc,half,klit,kflip,external -n0 --models=2 --project --target=-3 --seed=7 " +
		"--tries=2 --flips=2 --noise=0.5 -k2 --width=2 --branching=two,max --strategy=improve,core --solver=s --shard=1/2 --proof=f " +
		"--cluster=slurm --jobs=2 --work=f --sbatch=--time=8:00:00 --retries=0",
	"check":    releasedInput + "--stats",
	"explain":  releasedInput + releasedOutput + "--format=text,json --all",
	"verify":   releasedInput + releasedOutput + "--format=text,json --solution=f",
	"ground":   releasedInput + releasedOutput + releasedEncodings + "--format=plcc,text,cnf,wcnf,wcnf-old,opb,knf --map=f --stats",
	"decode":   releasedOutput + "--format=text,json,csv,grid --map=f",
	"merge":    releasedOutput + "--format=text,json,csv,grid --stats",
	"fmt":      releasedReading + "--check -w --write",
	"lsp":      "--stdio",
	"examples": "",
	"wsatcc":   "",
	"version":  "",
}

func TestReleasedFlagsStillParse(t *testing.T) {
	for name, flags := range releasedFlags {
		command, _, err := rootCommand(terminal.New(io.Discard)).Find([]string{name})
		if err != nil || command.Name() != name {
			t.Errorf("psc %s is gone: %v", name, err)
			continue
		}
		for word := range strings.FieldsSeq(flags) {
			flag, values, hasValue := strings.Cut(word, "=")
			for value := range strings.SplitSeq(values, ",") {
				arg := flag
				if hasValue {
					arg += "=" + value
				}
				if err := command.ParseFlags([]string{arg}); err != nil {
					t.Errorf("psc %s %s: %v", name, arg, err)
				}
			}
		}
	}
}
