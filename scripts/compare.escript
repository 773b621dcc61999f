#!/usr/bin/env escript
%% Decodes each line of a hex file with two of Erlang/OTP's generated codecs (built with +maps):
%% compare.escript SENDER RECEIVER HEXFILE
%% Prints a line for each: "same" if all that the receiver understands is as the sender has it,
%% or else "differs", "rejected" or, if the sender's own codec fails, "invalid", with a reason.
-mode(compile).

main([Sender, Receiver, File]) ->
    true = code:add_patha("."),
    {ok, Text} = file:read_file(File),
    [io:format("~s~n", [compare(list_to_atom(Sender), list_to_atom(Receiver), binary:decode_hex(Line))])
     || Line <- binary:split(Text, <<"\n">>, [global, trim_all])].

compare(Sender, Receiver, Bytes) ->
    case {Sender:decode('PDU', Bytes), Receiver:decode('PDU', Bytes)} of
        {{ok, Sent}, {ok, Read}} ->
            Said = maps:from_list(leaves(Sent, [])),
            case [{Path, Got} || {Path, Got} <- leaves(Read, []), not agrees(maps:get(Path, Said, nothing), Got)] of
                [] -> "same";
                [First | _] -> io_lib:format("differs ~0P", [First, 20])
            end;
        {{ok, _}, Error} -> io_lib:format("rejected ~0P", [Error, 8]);
        {Error, _} -> io_lib:format("invalid ~0P", [Error, 12])
    end.

%% Each simple value, with the names, IE ids and indexes that lead to it.
leaves(#{id := Id} = IE, Path) ->
    leaves(maps:get(value, IE, maps:get(extensionValue, IE, 'NULL')), [Id | Path]);
leaves(Record, Path) when is_map(Record) ->
    lists:append([leaves(Value, step(Name, Path)) || {Name, Value} <- maps:to_list(Record)]);
leaves({Unknown, _}, _) when Unknown == asn1_OPENTYPE; Unknown == asn1_ExtAlt; Unknown == asn1_enum ->
    [];
leaves({bit, _}, _) ->
    [];
leaves({Alternative, Value}, Path) ->
    leaves(Value, step(Alternative, Path));
leaves([#{id := _} | _] = IEs, Path) ->
    lists:append([leaves(IE, Path) || IE <- IEs]);
leaves(List, Path) when is_list(List) ->
    lists:append([leaves(Entry, [Index | Path]) || {Index, Entry} <- lists:enumerate(List)]);
leaves('NULL', _) ->
    [];
leaves(Value, Path) ->
    [{Path, Value}].

%% A name that starts with w only wraps a value.
step(Name, Path) ->
    case atom_to_list(Name) of
        [$w | _] -> Path;
        _ -> [Name | Path]
    end.

agrees(Same, Same) -> true;
agrees(Bits, Number) when is_bitstring(Bits), is_integer(Number) -> Bits == <<Number:(bit_size(Bits))>>;
agrees(Number, Bits) when is_bitstring(Bits), is_integer(Number) -> agrees(Bits, Number);
%% A number that has a name on one side only.
agrees(A, B) -> A /= nothing andalso (is_atom(A) andalso is_integer(B) orelse is_integer(A) andalso is_atom(B)).
