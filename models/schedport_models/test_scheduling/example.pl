% test(name, duration, allowed machines (none: any), resources, family, 1).
test( 'boot', 4, [], [], 'fam1', 1 ).
test( 'radio', 6, ['left'], ['antenna'], 'fam1', 1 ).
test( 'range', 5, [], ['antenna','chamber'], 'fam1', 1 ).
test( 'heat', 7, ['middle','right'], ['chamber'], 'fam1', 1 ).
test( 'audio', 8, ['left','middle'], [], 'fam1', 1 ).
test( 'battery', 9, ['left','right'], [], 'fam1', 1 ).

embedded_board( 'left').
embedded_board( 'middle').
embedded_board( 'right').

resource( 'antenna', 1).
resource( 'chamber', 1).
