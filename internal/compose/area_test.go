package compose_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/compose"
)

func TestAreaFilesThatAreRead(t *testing.T) {
	const both = "[262-01-10-20 262-01-10-21]"
	for text, warning := range map[string]string{
		"# North\n262-01-10-20 # the harbour\n262-01-0xa-21, 262-01-10-20\n":       "",
		"#####\n#262-01-9-9\n# MCC,MNC,LAC,SAC\n262-01-10-20\n262-01-10-21":        "",
		"MCC,MNC,LAC,SAC\n262,01,10,20\n,,,\n262,01,10,21\n":                       "",
		"Site;sac;LAC;mnc;MCC\n\"Mast #3; east\";20;10;01;262\nB;21.0;10;01;262\n": "",
		"#\tMCC\tMNC\tLAC (hex)\tSAC\n1\t262\t01\t000A\t20\n2\t262\t01\t0xa\t21\n": "",
		"# MCC,MNC,SAC,LAC (hex)\n262,01,20,a\n262,01,21,A\n":                      "",
		"262-01-10-20\n########\n262-01-10-21\n":                                   "line 2: ######## is taken for a comment",
		"sep=;\nPLMN;LAC;SAC\n26201;10;20\n# more\n262-01;10;21\n":                 "",
		"MCC,MNC,LAC,SAC\n262,=\"01\",10,20\n262,'01,10,21\n":                      "",
		"262,01,10,20\n262;01;10;21\n":                                             "read as MCC-MNC-LAC-SAC",
		"Areas of 2026,,,\n\nMCC,MNC,LAC,SAC\n262,01,10,20\n262,01,10,21\n":        "line 1: \"Areas of 2026\" is taken for a title",
		"MCC,MNC,LAC,SAC\n262,1,10,20\n262,1,10,21\n":                              "line 2: MNC 1 is read as 01",
		"Name,Gebiet\nHarbour,262-01-10-20\nHill,262-01-10-21\n":                   "taken for a header",
		"262-01-10-20\n262-01-0010-0021\n":                                         "line 2: the code 0021 is read as decimal 21",
	} {
		r := compose.AreaReader{Protocol: schema.SABP}
		err := r.AddFile(text)
		warned := strings.Join(r.Warnings, "\n")
		if err != nil || fmt.Sprint(r.Areas) != both || !strings.Contains(warned, warning) || warning == "" && warned != "" {
			t.Errorf("%q: got %s, %q, %v", text, r.Areas, warned, err)
		}
	}
}

func TestAreaFilesThatAreRefused(t *testing.T) {
	const header = "Site,MCC,MNC,LAC,SAC\nA,262,01,1,1\n"
	cases := map[string]string{
		"# nothing\n":                               "no area",
		"MCC,MNC,LAC,SAC\n":                         "no area",
		"MCC,MNC,TAC\n262,01,1\n":                   "no column LAC",
		"MCC,MNC,LAC,SAC,sac\n262,01,1,1,2\n":       "two columns SAC",
		"262,01,,1,2\n":                             "line 1",
		"262-01-1-1\nN/A\n":                         "line 2",
		"Area\n262-01-1-1,262-01-1-2\n":             "line 2",
		header + "B,262,01,1,\n":                    "line 3: the row has no SAC",
		header + "B,262,01,1,1A\n":                  "line 3: 1A",
		header + "B,262,01,1,1,234\n":               "line 3: the row has 6 cells",
		header + "B,262,01,1,1.234\n":               "line 3: 1.234",
		header + "B,310,4,1,1\n":                    "line 3: MNC 4 has lost its zeros",
		header + "#2 mast,262,01,1,2\n":             "line 3: the row starts with #",
		header + "\"B,262,01,1,2\nC\",262,01,1,3\n": "line 3: a cell in quotes",
		header + "B,262,01,###,2\n":                 "line 3",
		header + "\"B,262,01,1,2\n":                 "line 3",
	}
	for _, cell := range strings.Fields("#N/A #n/a #REF! #VALUE! #DIV/0! #NAME? #NUM! #SPILL! #NV #WERT! #¡VALOR! #Н/Д #GETTING_DATA") {
		cases["262-01-1-1\n"+cell+"\n"] = "line 2: \"" + cell
		cases["262-01-1-1\n\""+cell+"\",x\n"] = "line 2: \"" + cell
		cases["262-01-1-1, "+cell+"\n"] = "line 1: \"" + cell
		cases[cell+"\n262-01-1-1\n"] = "line 1: \"" + cell
		cases[header+"B,262,01,"+cell+",2\n"] = "line 3: \"" + cell
	}
	for text, want := range cases {
		r := compose.AreaReader{Protocol: schema.SABP}
		if err := r.AddFile(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
