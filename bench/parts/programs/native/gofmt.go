// Reformats files with gofmt. See `in_one_run` in ../formatters.py for the format.
//
// Gofmt keeps the line breaks that it is given, so they are changed first. With the argument
// "joined" only those that end a statement remain. With "split" many are added.
package main

import (
	"bytes"
	"encoding/json"
	"go/format"
	"go/scanner"
	"go/token"
	"io"
	"log"
	"os"
	"strings"
)

var splitAfter = map[token.Token]bool{
	token.COMMA: true, token.LPAREN: true, token.LBRACE: true, token.PERIOD: true,
	token.LAND: true, token.LOR: true, token.ADD: true, token.EQL: true,
}

// The same tokens without comments, and with other line breaks.
func disturb(source []byte, split bool) []byte {
	var tokens scanner.Scanner
	tokens.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	var result bytes.Buffer
	for _, kind, text := tokens.Scan(); kind != token.EOF; _, kind, text = tokens.Scan() {
		if text == "" {
			text = kind.String()
		}
		result.WriteString(text + " ")
		if split && splitAfter[kind] {
			result.WriteByte('\n')
		}
	}
	return result.Bytes()
}

func must(content []byte, err error) []byte {
	if err != nil {
		log.Fatal(err)
	}
	return content
}

func main() {
	output := json.NewEncoder(os.Stdout)
	for _, path := range strings.Split(string(must(io.ReadAll(os.Stdin))), "\n") {
		var answer any
		if text, err := format.Source(disturb(must(os.ReadFile(path)), os.Args[1] == "split")); err == nil {
			answer = string(text)
		}
		if err := output.Encode(answer); err != nil {
			log.Fatal(err)
		}
	}
}
