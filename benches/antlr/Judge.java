import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.tool.Grammar;

/**
 * Judges texts with ANTLR's own interpreter. Arguments: the start rule, the grammar, and its lexer if that is separate.
 * It reads one text a line, in Base64, and writes "valid" or "invalid" for each.
 */
public class Judge {
    public static void main(String[] args) throws Exception {
        Grammar lexing = Grammar.load(args[args.length - 1]);
        Grammar parsing = lexing;
        if (args.length > 2) {
            String source = java.nio.file.Files.readString(java.nio.file.Path.of(args[1]));
            parsing = new Grammar(args[1], source, lexing, null) {
                /** The tokens come from the lexer in hand, not from a generated file. */
                @Override
                public void importTokensFromTokensFile() {}
            };
        }
        int start = parsing.getRule(args[0]).index;
        BufferedReader lines = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = lines.readLine()) != null; ) {
            String text = new String(Base64.getDecoder().decode(line), StandardCharsets.UTF_8);
            System.out.println(isValid(lexing, parsing, start, text) ? "valid" : "invalid");
        }
    }

    /** Valid means that neither the lexer nor the parser reports an error, and that no token is left over. */
    static boolean isValid(Grammar lexing, Grammar parsing, int start, String text) {
        BaseErrorListener stop = new BaseErrorListener() {
            @Override
            public void syntaxError(Recognizer<?, ?> from, Object at, int line, int column, String message,
                    RecognitionException cause) {
                throw new IllegalArgumentException(message);
            }
        };
        try {
            Lexer lexer = lexing.createLexerInterpreter(CharStreams.fromString(text));
            lexer.removeErrorListeners();
            lexer.addErrorListener(stop);
            CommonTokenStream tokens = new CommonTokenStream(lexer);
            ParserInterpreter parser = parsing.createParserInterpreter(tokens);
            parser.getInterpreter().setPredictionMode(PredictionMode.LL);
            parser.removeErrorListeners();
            parser.addErrorListener(stop);
            parser.parse(start);
            return tokens.LA(1) == Token.EOF;
        } catch (IllegalArgumentException | java.util.EmptyStackException error) {
            return false;
        }
    }
}
