"""Formulas as small functions of SI numbers or arrays.

Pressures are gauge unless named absolute, speeds of rotation are in rad/s and temperatures in °C.

Each docstring ends with the formula's ``Source`` and where it is ``Valid``. A formula does not check that range.
Most are taken from these four theses:

- Avilés and Burneo (2013), Modernización del set de bombas centrífugas marca Gilbert Gilkes, ESPE, Ecuador.
- Correa (2016), Proyecto de banco de pruebas para bombas centrífugas, Universidade da Coruña.
- Santesteban (2017), Desarrollo de guiones de prácticas para las asignaturas del área de mecánica de fluidos,
  Universidad Pública de Navarra.
- Urdiain (2012), the same title and university, Parte II.

The other books, papers and standards are known through those theses, the documentation of the packages fluids and
iapws, or other quotations. Their own texts were not consulted.
"""
