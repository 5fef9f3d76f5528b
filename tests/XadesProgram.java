import java.io.*;
import java.nio.charset.StandardCharsets;
import java.security.*;
import java.security.cert.X509Certificate;
import java.util.*;
import javax.xml.crypto.*;
import javax.xml.crypto.dom.DOMStructure;
import javax.xml.crypto.dsig.*;
import javax.xml.crypto.dsig.dom.DOMSignContext;
import javax.xml.crypto.dsig.keyinfo.*;
import javax.xml.crypto.dsig.spec.*;
import javax.xml.parsers.*;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.*;

/**
 * Signs as XAdES with the JDK's own XML signatures, on which offices' programs are built.
 *
 * Each line of input is: shape, canonical form, prefix ("-" for none), PKCS#12 with the password
 * "x", PDF. Each line of output is the signed file. Files are in base64.
 */
public class XadesProgram {
    static final String XADES = "http://uri.etsi.org/01903/v1.3.2#";
    static final XMLSignatureFactory MAKE = XMLSignatureFactory.getInstance("DOM");
    static final Map<String, KeyStore.PrivateKeyEntry> KEYS = new HashMap<>();

    public static void main(String[] arguments) throws Exception {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = input.readLine()) != null; ) {
            String[] order = line.split(" ");
            byte[] pdf = Base64.getDecoder().decode(order[4]);
            System.out.println(base64(sign(order[0], order[1], order[2], key(order[3]), pdf)));
        }
    }

    static KeyStore.PrivateKeyEntry key(String pkcs12) throws Exception {
        if (!KEYS.containsKey(pkcs12)) {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(new ByteArrayInputStream(Base64.getDecoder().decode(pkcs12)), "x".toCharArray());
            var password = new KeyStore.PasswordProtection("x".toCharArray());
            KEYS.put(pkcs12, (KeyStore.PrivateKeyEntry) store.getEntry(store.aliases().nextElement(), password));
        }
        return KEYS.get(pkcs12);
    }

    static byte[] sign(String shape, String form, String prefix, KeyStore.PrivateKeyEntry key, byte[] pdf) throws Exception {
        String text = Base64.getMimeEncoder().encodeToString(pdf);
        Document file = parse(shape.equals("wrapper")
            ? "<?xml-stylesheet href='styl.xsl'?><!-- a --><w:Dokument xmlns:w='urn:w' xmlns='urn:s' xml:lang='pl'>\n"
                + "<w:OpisDokumentu><Data>żółć</Data></w:OpisDokumentu><!-- b --><w:TrescDokumentu><Zalaczniki><Zalacznik>"
                + "<DaneZalacznika>" + text + "</DaneZalacznika></Zalacznik></Zalaczniki></w:TrescDokumentu>\n</w:Dokument>"
            : "<Signatures xmlns:other='urn:unused' xml:lang='pl'/>");
        DigestMethod sha256 = MAKE.newDigestMethod(DigestMethod.SHA256, null);
        Transform canonical = MAKE.newTransform(form, (TransformParameterSpec) null);
        List<XMLObject> objects = new ArrayList<>();
        Reference content = switch (shape) {
            case "named", "unnamed" -> MAKE.newReference(
                shape.equals("named") ? "Protok%C3%B3%C5%82%20(1).pdf" : null, sha256, null, null, null, hash(pdf));
            case "wrapper" -> MAKE.newReference("", sha256, List.of(plain(Transform.ENVELOPED), canonical), null, null);
            default -> {
                var inside = List.of(new DOMStructure(file.createTextNode(text)));
                objects.add(MAKE.newXMLObject(inside, "pdf", "application/pdf", Transform.BASE64));
                var transforms = shape.equals("base64") ? List.of(plain(Transform.BASE64)) : null;
                yield MAKE.newReference("#pdf", sha256, transforms, null, null);
            }
        };
        Element properties = (Element) file.importNode(properties(key).getDocumentElement(), true);
        objects.add(MAKE.newXMLObject(List.of(new DOMStructure(properties)), null, null, null));
        Reference own = MAKE.newReference("#properties", sha256,
            List.of(MAKE.newTransform(form, (TransformParameterSpec) null)), "http://uri.etsi.org/01903#SignedProperties", null);
        boolean rsa = key.getPrivateKey().getAlgorithm().equals("RSA");
        SignedInfo info = MAKE.newSignedInfo(
            MAKE.newCanonicalizationMethod(form, (C14NMethodParameterSpec) null),
            MAKE.newSignatureMethod(rsa ? SignatureMethod.RSA_SHA256 : SignatureMethod.ECDSA_SHA256, null),
            List.of(content, own));
        KeyInfoFactory keys = MAKE.getKeyInfoFactory();
        KeyInfo holder = keys.newKeyInfo(List.of(keys.newX509Data(List.of(key.getCertificate()))));
        DOMSignContext context = new DOMSignContext(key.getPrivateKey(), file.getDocumentElement());
        context.setIdAttributeNS((Element) properties.getFirstChild(), null, "Id");
        if (!prefix.equals("-")) context.setDefaultNamespacePrefix(prefix);
        MAKE.newXMLSignature(info, holder, objects, "signature", null).sign(context);
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        TransformerFactory.newInstance().newTransformer().transform(new DOMSource(file), new StreamResult(output));
        return output.toByteArray();
    }

    static Document properties(KeyStore.PrivateKeyEntry key) throws Exception {
        byte[] certificate = ((X509Certificate) key.getCertificate()).getEncoded();
        return parse("<x:QualifyingProperties xmlns:x='" + XADES + "' Target='#signature'><x:SignedProperties Id='properties'>"
            + "<x:SignedSignatureProperties><x:SigningCertificateV2><x:Cert><x:CertDigest xmlns='" + XMLSignature.XMLNS + "'>"
            + "<DigestMethod Algorithm='" + DigestMethod.SHA256 + "'/><DigestValue>" + base64(hash(certificate)) + "</DigestValue>"
            + "</x:CertDigest></x:Cert></x:SigningCertificateV2></x:SignedSignatureProperties></x:SignedProperties></x:QualifyingProperties>");
    }

    static Transform plain(String name) throws Exception {
        return MAKE.newTransform(name, (TransformParameterSpec) null);
    }

    static Document parse(String xml) throws Exception {
        DocumentBuilder builder = DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder();
        return builder.parse(new ByteArrayInputStream(xml.getBytes(StandardCharsets.UTF_8)));
    }

    static byte[] hash(byte[] data) throws Exception {
        return MessageDigest.getInstance("SHA-256").digest(data);
    }

    static String base64(byte[] data) {
        return Base64.getEncoder().encodeToString(data);
    }
}
