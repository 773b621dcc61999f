#!/usr/bin/env escript
%% Decodes each line of a hex file with Erlang/OTP's generated codec, and encodes it again:
%% echo.escript DIR MODULE TYPE HEXFILE
%% Prints a line for each: the hex that comes out, or the error.
-mode(compile).

main([Dir, Module, Type, File]) ->
    true = code:add_patha(Dir),
    {ok, Text} = file:read_file(File),
    [io:format("~s~n", [echo(list_to_atom(Module), list_to_atom(Type), binary:decode_hex(Line))])
     || Line <- binary:split(Text, <<"\n">>, [global, trim_all])].

echo(Module, Type, Bytes) ->
    try
        {ok, Value} = Module:decode(Type, Bytes),
        {ok, Again} = Module:encode(Type, Value),
        string:lowercase(binary:encode_hex(Again))
    catch _:Error -> io_lib:format("~0P", [Error, 12])
    end.
