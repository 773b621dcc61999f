#!/usr/bin/env escript
%% Times Erlang/OTP's generated codec: peer.escript DIR HEXFILE
%% Prints the nanoseconds of one decode and of one encode, each the best of five runs.
-mode(compile).

main([Dir, File]) ->
    true = code:add_patha(Dir),
    {ok, Text} = file:read_file(File),
    Bytes = binary:decode_hex(string:trim(Text)),
    {ok, Value} = 'SABP-V13-0-0':decode('PDU', Bytes),
    {ok, Bytes} = 'SABP-V13-0-0':encode('PDU', Value),
    io:format("~b ~b~n", [best(fun() -> 'SABP-V13-0-0':decode('PDU', Bytes) end),
                          best(fun() -> 'SABP-V13-0-0':encode('PDU', Value) end)]).

best(F) ->
    N = 300000,
    lists:min([element(1, timer:tc(fun() -> repeat(F, N) end)) || _ <- lists:seq(1, 5)]) * 1000 div N.

repeat(_, 0) -> ok;
repeat(F, N) -> F(), repeat(F, N - 1).
