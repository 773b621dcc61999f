#!/usr/bin/env escript
%% Times Erlang/OTP's generated codec on the PDUs of a hex file, one to a line:
%% peer.escript DIR MODULE TYPE HEXFILE
%% Prints the mean nanoseconds of one decode and of one encode, each the best of five runs.
-mode(compile).

main([Dir, ModuleName, TypeName, File]) ->
    true = code:add_patha(Dir),
    {Module, Type} = {list_to_atom(ModuleName), list_to_atom(TypeName)},
    {ok, Text} = file:read_file(File),
    PDUs = [binary:decode_hex(Line) || Line <- binary:split(Text, <<"\n">>, [global, trim_all])],
    Decode = fun(Bytes) -> {ok, Value} = Module:decode(Type, Bytes), Value end,
    Encode = fun(Value) -> {ok, _} = Module:encode(Type, Value) end,
    io:format("~b ~b~n", [best(Decode, PDUs), best(Encode, lists:map(Decode, PDUs))]).

best(F, All) ->
    Rounds = 200000 div length(All) + 1,
    Times = [element(1, timer:tc(fun() -> repeat(F, All, Rounds) end)) || _ <- lists:seq(1, 5)],
    lists:min(Times) * 1000 div (Rounds * length(All)).

repeat(_, _, 0) -> ok;
repeat(F, All, N) -> lists:foreach(F, All), repeat(F, All, N - 1).
